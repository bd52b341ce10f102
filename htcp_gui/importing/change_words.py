"""The sentences of the changes page that account for an order's pieces."""

from htcp_engine.project.orders.off_plan import OffPlan
from htcp_engine.project.orders.open_quantity import OpenCount
from htcp_engine.project.orders.row_update import Order
from htcp_engine.text.units import count


def taken_off(pieces: int) -> str:
    return f"{count(pieces, 'untreated piece')} {'is' if pieces == 1 else 'are'} taken off the plan"


def why_off(off: OffPlan, order: Order | None) -> str:
    """`order` is None for a line that only shares the fate of one in the file."""
    if off.way == "on hold":
        cause = "the file puts it on hold"
    elif off.way == "fault":
        cause = "its row will have a fault, and it waits until you mend that"
    elif order is None:
        cause = "they go with the step before"
    elif off.way == "removed":
        cause = why_missing(order)
    elif order.open_count and order.open_count.in_file < order.open_count.unfinished + off.pieces:
        cause = f"the file has {order.open_count.in_file:,} open, fewer than our records explain"
    elif any(change.column == "quantity" for change in order.changes):
        cause = "the file lowers the quantity"
    else:
        cause = "the file changes its steps"
    return f"{taken_off(off.pieces)}: {cause}."


def why_missing(order: Order) -> str:
    return f"the file has it as {order.closed}" if order.closed else "it is no longer in the file"


def about_open(figures: OpenCount) -> str:
    """Empty where the file and our records have agreed before, or no piece has begun."""
    said, progress = f"The file has {figures.in_file:,} open", figures.progress
    if figures.recounted:
        return f"{said}, taken to be others than the {progress.begun:,} in our records. Check that on the floor."
    if figures.surplus:
        scrap = f" ({progress.scrapped:,} scrapped)" if progress.scrapped else ""
        return f"{said}, our records {figures.unfinished:,}{scrap}. Not booked yet? For new castings, raise Pieces."
    if figures.in_file < figures.unfinished:
        if figures.unfinished - progress.under_way > figures.in_file:
            return f"{said}. All {figures.unfinished:,} stay on the plan."
        return f"{said}. The {count(progress.under_way, 'piece')} released or between steps will still be finished."
    return f"{said}, as our records have." if figures.news and progress.begun else ""
