"""Whether a refresh leaves the planner anything to decide or to check."""

from htcp_engine.project.orders.merge import Merge
from htcp_engine.project.orders.recipes import started_ids
from htcp_engine.project.state.project_state import state_of
from htcp_gui.importing.reading import OrderReading

_MUCH_SHORTER = 0.25  # the share of the orders that is gone without a word


def is_routine(reading: OrderReading) -> bool:
    """New orders, changes to orders that only drafts hold, and a few finished ones that leave."""
    merge, link = reading.merge, reading.project.erp
    if merge is None or not reading.known_layout:
        return False
    if reading.fetched.digest == link.digest:
        # It was all decided before. If the same file now changes something, days until due may count from a later day.
        removes = reading.removing and any(not order.stays for order in merge.missing)
        return not (merge.new or merge.changed or merge.off_plan or removes)
    if reading.fetched.is_older_than(link) or _has_new_fault(reading):
        return False
    return not (_is_doubtful(reading) or _needs_a_look(reading, merge))


def _has_new_fault(reading: OrderReading) -> bool:
    """A fault that the order table shows already is no news, and an ERP repeats it every day."""
    rows, checked = reading.project.rows, reading.checked
    shown: dict[str, set[tuple[str, str]]] = {}
    for position, causes in state_of(reading.project).book.faults.items():
        shown.setdefault(rows[position].order or rows[position].id, set()).update(causes.items())
    return any(
        index in checked.nameless or not causes.items() <= shown.get(first.order or first.id, set())
        for index, causes in reading.faults.items()
        for first in checked.steps[index][:1]
    )


def _is_doubtful(reading: OrderReading) -> bool:
    """About how the file is read."""
    cautioned = any(not (caution.settled or caution.of_layout) for caution in reading.cautions)
    return cautioned or bool(reading.checked.overruled or reading.checked.short_holds)


def _needs_a_look(reading: OrderReading, merge: Merge) -> bool:
    project = reading.project
    gone = sum(not order.closed for order in merge.missing)
    if merge.off_plan or gone > _MUCH_SHORTER * (gone + len(merge.found)) or (merge.missing and not reading.removing):
        return True
    if any(order.stays or order.edits or order.other_recipe for order in (*merge.found, *merge.missing)):
        return True
    if any(order.open_count and (order.open_count.news or order.open_count.recounted) for order in merge.disputed):
        return True
    begun = {*started_ids(project), *(part.id for charge in project.charges if charge.fixed for part in charge.pieces)}
    returning = any(not begun.isdisjoint((order.id, f"{order.id}/1")) for order in merge.new)
    return returning or any(
        any(row.id in begun for row in order.rows) or any(change.new is None for change in order.changes)
        for order in merge.changed
    )
