"""A further step for an order's castings, such as a stress relief after a weld repair."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from itertools import count

from htcp_engine.errors import InputError
from htcp_engine.model.clock import reading_not_before
from htcp_engine.model.columns import STEP_HOLDS, Cell, Cells, to_iso, without
from htcp_engine.model.line import Line, cells_of
from htcp_engine.model.project import Project
from htcp_engine.model.recipe_book import for_alloy, title_of
from htcp_engine.model.record import Outcome, Record
from htcp_engine.model.row import Row
from htcp_engine.model.treatment_codes import STRESS_RELIEF, TEMPER, WELD_TREATMENT, code_of, treatment_of
from htcp_engine.model.words import treatment_name
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.orders.recipes import recipe_book
from htcp_engine.project.state.book import book_of, rows_by_id
from htcp_engine.project.state.ledger import recorded_order, tallies
from htcp_engine.text.translation import tr, trn

# Every other column says something of the castings, and is inherited.
_OF_THE_STEP = frozenset(
    {
        *("id", "after", "quantity", "recipe", "treatment_code", "on_hold", "ready"),
        *("procedure", "procedure_revision", "hardness"),
        *("treatment", "temperature_c", "temperature_min_c", "temperature_max_c", "cooling"),
        *(*STEP_HOLDS, "min_hold_h", "hold_h_per_25mm", "gap_min_h", "gap_max_h", "mismatch_factor"),
    }
)
_RECORDED = ("part", "description", "grade", "customer", "customer_order", "heat_no", "weight_kg", "section_mm")


@dataclass(frozen=True)
class Lot:
    """Pieces of an order that can be given a step together."""

    pieces: int
    after: tuple[str, ...] = ()  # the last step of each route that they are on. Empty: they are finished
    whole: bool = False  # they are all that the order has


@dataclass(frozen=True)
class Castings:
    order: str
    facts: Cells  # what a new step inherits
    lots: tuple[Lot, ...]  # the likeliest first
    out: datetime | None  # when the last of them came out of a furnace
    tempered_c: float | None  # the temperature of their last step, if that is a temper


def castings_of(project: Project, name: str) -> Castings:
    """For the order of this line, which may be only in the history by now. InputError says why it takes no step."""
    order, book = recorded_order(project, name), book_of(project.rows, project.settings)
    positions = [p for p, row in enumerate(project.rows) if row.id and recorded_order(project, row.id) == order]
    for position in positions:
        if position in book.faults:
            raise InputError(
                tr("{line} has a fault. Mend it first, then add the step.", line=project.rows[position].id)
            )
    lines = [book.lines[project.rows[position].id] for position in positions]
    past = [(record, one) for record in project.history for one in record.outcomes if one.order == order and one.loaded]
    past.sort(key=lambda entry: entry[0].charge.end)
    lots = tuple(_lots(project, lines, finished_pieces(project, [outcome for _, outcome in past])))
    if not lots:
        raise InputError(
            tr("{order} has no pieces that could take a step: none has passed, and none is left to treat.", order=order)
        )
    own = [line for line in lines if not is_added(project, line.id)]
    steps = [cells_of(line) for line in own] or [_as_recorded(*entry) for entry in past] or [cells_of(lines[0])]
    given = rows_by_id(project.rows)[own[-1].id].from_recipe if own else frozenset()
    facts = for_alloy(without(steps[-1], _OF_THE_STEP | given), steps)
    last = next((step for step in reversed(steps) if treatment_of(step) not in (STRESS_RELIEF, WELD_TREATMENT)), {})
    tempered = float(last["temperature_c"]) if treatment_of(last) == TEMPER else None
    return Castings(order, facts, lots, past[-1][0].charge.end if past else None, tempered)


def likely_steps(project: Project, castings: Castings) -> dict[str, Cells]:
    """The steps of the recipes that serve their grade, by name. A stress relief is the likeliest."""
    found: dict[str, Cells] = {}
    for recipe in recipe_book(project.settings).serving(str(castings.facts.get("grade", ""))):
        for number, step in enumerate(recipe.steps, 1):
            name = (
                tr("{recipe}, step {number}", recipe=title_of(recipe), number=number)
                if len(recipe.steps) > 1
                else title_of(recipe)
            )
            name += f": {treatment_name(str(step['treatment']))}" if "treatment" in step else ""
            cells = without(step, ("quantity", "gap_min_h", "gap_max_h"))  # its gaps are to another step
            found[name + " (example)" * recipe.example] = for_alloy(cells, [castings.facts])
    return dict(sorted(found.items(), key=lambda entry: not is_relief(entry[1])))


def is_relief(step: Cells) -> bool:
    return treatment_of(step) in (STRESS_RELIEF, WELD_TREATMENT)


def softens(castings: Castings, step: Cells) -> bool:
    """A stress relief at or above the temper tempers them further."""
    soak = step.get("temperature_c")
    if castings.tempered_c is None or not isinstance(soak, int | float):
        return False
    return is_relief(step) and soak >= castings.tempered_c


def with_step(
    project: Project, castings: Castings, lot: Lot, step: Mapping[str, Cell | None], pieces: int | None = None
) -> Project:
    """The cells of `step` win over the castings' facts, and None empties one. Of finished `pieces`, some may be taken.

    Pieces that are still on a route get a step at its end, so that it takes those that pass and no others.
    """
    pieces = lot.pieces if pieces is None else pieces
    if not 1 <= pieces <= lot.pieces:
        raise InputError(
            trn(
                "The step can take from 1 to {count:,} piece of {order}.",
                "The step can take from 1 to {count:,} pieces of {order}.",
                lot.pieces,
                order=castings.order,
            )
        )
    if lot.after and pieces != lot.pieces:
        raise InputError(tr("Pieces that are still being treated all get the step. Once finished, some of them can."))
    cells = {
        name: cell for name, cell in {**castings.facts, **step}.items() if cell not in (None, "") and cell is not False
    }
    if step.get("due"):
        cells.pop("days", None)
    if not lot.after and castings.out:
        cells["ready"] = max(str(cells.get("ready", "")), to_iso(reading_not_before(castings.out)))
    edited = frozenset({"id", *(name for name in step if step[name] != castings.facts.get(name))})
    names, by_id = _free_names(project, f"{castings.order}+{code_of([cells]) or 'step'}"), rows_by_id(project.rows)
    rows, added = list(project.rows), []
    for before in lot.after or ("",):
        link = {"after": before, "quantity": by_id[before].cells.get("quantity", 1)} if before else {"quantity": pieces}
        added.append(Row({"id": next(names)} | cells | link, edited=edited, added_to=castings.order))
    own = (
        p for p in reversed(range(len(rows))) if rows[p].id and recorded_order(project, rows[p].id) == castings.order
    )
    place = next(own, len(rows) - 1) + 1
    changed = with_rows(project, (*rows[:place], *added, *rows[place:]))
    faults = book_of(changed.rows, changed.settings).faults
    for position in range(place, place + len(added)):
        for cause in faults.get(position, {}).values():
            raise InputError(cause)
    return changed


def is_added(project: Project, name: str) -> bool:
    """Whether the line is a step that the planner added, or the re-treatment of one."""
    by_id, seen = rows_by_id(project.rows), set()
    while (row := by_id.get(name)) and row.retreats and name not in seen:
        seen.add(name)
        name = row.retreats
    return bool(row and row.added_to)


def finished_pieces(project: Project, outcomes: list[Outcome]) -> int:
    """Of one order: those that are through its own last step, less those scrapped in a step that was added."""
    pieces = 0
    for outcome in outcomes:
        if is_added(project, outcome.id):
            pieces -= outcome.scrapped
        elif not outcome.next_step or is_added(project, outcome.next_step):
            pieces += outcome.going_on
    return max(pieces, 0)


def _lots(project: Project, lines: list[Line], finished: int) -> Iterator[Lot]:
    counted, by_id = tallies(project), {line.id: line for line in lines}
    followed = {line.after for line in lines}
    own: list[Line] = []  # the last step of the order's route, and of each re-treatment
    apart: list[Line] = []  # the last step for pieces that were finished when it was added
    for end in (line for line in lines if line.id not in followed):
        first = end
        while first.after in by_id:
            first = by_id[first.after]
        (apart if is_added(project, first.id) else own).append(end)

    def lot(ends: list[Line], whole: bool) -> Lot:
        alive = {end.id: pieces for end in ends if (pieces := counted[end.id].going_on + counted[end.id].left)}
        return Lot(sum(alive.values()), tuple(alive), whole)

    if unfinished := any(counted[end.id].left for end in own):
        yield lot(own, whole=True)
    # Pieces that wait for an added step can't be given another beside it, only one after it.
    busy = sum(counted[end.id].left for end in apart)
    busy += sum(_waiting_for_added(project, end, by_id) for end in own)
    if finished > busy:
        yield Lot(finished - busy, whole=not (unfinished or busy))
    yield from (lot([end], whole=False) for end in apart if counted[end.id].left)


def _waiting_for_added(project: Project, end: Line, lines: Mapping[str, Line]) -> int:
    """Pieces that are through the order's own steps, but not through those added to its route."""
    pieces, line = 0, lines.get(end.id)
    while line and is_added(project, line.id):
        pieces += tallies(project)[line.id].arrived
        line = lines.get(line.after)
    return pieces


def _as_recorded(record: Record, outcome: Outcome) -> dict[str, Cell]:
    """Its own limit for heating is not on record, so it is heated no faster than it was then."""
    cells = {name: getattr(outcome, name) for name in _RECORDED} | outcome.box
    cells |= {"treatment": record.treatment, "temperature_c": record.charge.set_point_c, "family": record.family}
    cells["heating_max_c_per_h"] = record.heating_c_per_h
    return {name: cell for name, cell in cells.items() if cell}


def _free_names(project: Project, stem: str) -> Iterator[str]:
    taken = {name for row in project.rows for name in (row.id, row.order)} | tallies(project).keys()
    return (name for number in count(1) if (name := stem + f"-{number}" * (number > 1)) not in taken)
