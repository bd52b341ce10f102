"""Pieces that failed a step leave their route, and go on as linked lines of their own."""

from collections.abc import Iterator, Sequence
from itertools import chain, count

from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.clock import reading_not_before
from htcp_engine.model.columns import to_iso
from htcp_engine.model.line import cells_of
from htcp_engine.model.project import Project
from htcp_engine.model.record import Outcome, Record
from htcp_engine.model.row import Row
from htcp_engine.project.state.book import rows_by_id
from htcp_engine.project.state.ledger import tallies
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.recorded_route import recorded_route
from htcp_engine.project.state.route import route_of
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import sentences

_FROM_THE_RECORD = ("id", "quantity", "after", "ready", "gap_min_h", "gap_max_h")


def with_retreatments(project: Project, record: Record, was: Sequence[Outcome] = ()) -> tuple[tuple[Row, ...], Record]:
    """The rows that the record calls for, and the record linked to them. `was` has its outcomes before a correction."""
    before = {outcome.id: outcome for outcome in was}
    rows, outcomes = project.rows, []
    for outcome in record.outcomes:
        old = before.get(outcome.id, Outcome(id=outcome.id))
        again_from = outcome.again_from if outcome.retreat and outcome.again_from != outcome.id else ""
        names = old.again_as
        if names and (outcome.retreat < old.retreat or again_from != old.again_from):
            _guard_added_steps(project, outcome.id, names)
        if names and (not outcome.retreat or again_from != old.again_from):
            rows, names = _resized(project, rows, (*names, *_steps_after(rows, names[-1])), 0), ()
        if names and outcome.retreat != old.retreat:
            rows = _resized(project, rows, (*names, *_steps_after(rows, names[-1])), outcome.retreat)
        elif outcome.retreat and not names:
            made = tuple(_new_rows(project, rows, outcome, record, old.again_as))
            rows, names = _inserted(rows, made), tuple(row.id for row in made)
        outcomes.append(replace(outcome, again_from=again_from, again_as=names))
    return rows, replace(record, outcomes=tuple(outcomes))


def guard_retreatments(project: Project, rows: tuple[Row, ...]) -> None:
    """Refuses rows in which a re-treatment is lost or has another quantity: its pieces come from the history."""
    for old in project.rows:
        if not old.retreats:
            continue
        new, pieces = rows_by_id(rows).get(old.id), int(old.cells.get("quantity", 1))
        if new is None:
            tally = tallies(project).get(old.id)
            harmless = tally is not None and not tally.left
        else:
            harmless = new.cells.get("quantity", 1) == pieces
        if not harmless:
            raise InputError(
                sentences(
                    trn(
                        "{line} treats {count:,} piece of {first} again.",
                        "{line} treats {count:,} pieces of {first} again.",
                        pieces,
                        line=old.id,
                        first=old.retreats,
                    ),
                    tr(
                        "To change that, correct the charge's record under History. "
                        "To let them wait, put the line on hold."
                    ),
                )
            )


def _steps_after(rows: tuple[Row, ...], name: str) -> list[str]:
    followers = {row.cells["after"]: row.id for row in rows if "after" in row.cells}
    steps = []
    while name := followers.pop(name, ""):
        steps.append(name)
    return steps


def _guard_added_steps(project: Project, name: str, again_as: Sequence[str]) -> None:
    """Pieces that go back to the line's own route must not miss a step that was added only to their re-treatment."""
    by_id = rows_by_id(project.rows)

    def cycle(step: str) -> list[object]:
        return [by_id[step].cells.get(column) for column in ("treatment", "temperature_c", "cooling")]

    copied = {by_id[step].retreats for step in again_as if step in by_id}
    own = [cycle(step) for step in _steps_after(project.rows, name) if step not in copied]
    for step in _steps_after(project.rows, again_as[-1]):
        if cycle(step) not in own:
            raise InputError(
                tr(
                    "Only the re-treated pieces have the step {step}, and with this correction some would miss "
                    "it. Delete that line, correct the record, and then add the step again.",
                    step=step,
                )
            )
        own.remove(cycle(step))


def _new_rows(
    project: Project, rows: tuple[Row, ...], outcome: Outcome, record: Record, replaced: Sequence[str]
) -> Iterator[Row]:
    """`replaced` are the lines that the record had before a correction. Their number and typed cells carry over."""
    state, first = state_of(project), outcome.again_from or outcome.id
    names, lines = route_of(state, outcome.id), state.book.lines
    if outcome.id not in rows_by_id(project.rows):
        lines = recorded_route(project.history, record, outcome)
        names = list(lines)
    if outcome.id not in lines:
        raise InputError(
            tr("{line} can't be treated again: it is not among the orders, or its row has a fault.", line=outcome.id)
        )
    if first not in names[: names.index(outcome.id) + 1]:
        raise InputError(tr("{first} is not an earlier step of {line}.", first=first, line=outcome.id))
    steps, by_id = [lines[name] for name in names[names.index(first) :]], rows_by_id(rows)
    again = {row.id for row in rows if row.retreats} | {o.id for r in project.history for o in r.outcomes if o.retreats}
    stems = [line.id.rpartition("-R")[0] if line.id in again else line.id for line in steps]
    taken = (by_id.keys() | tallies(project).keys()) - set(replaced)
    turns = chain((name.rpartition("-R")[2] for name in replaced), map(str, count(1)))
    turn = next(n for n in turns if all(f"{stem}-R{n}" not in taken for stem in stems))
    before = ""
    for line, stem in zip(steps, stems, strict=True):
        new = replace(line, id=f"{stem}-R{turn}", quantity=outcome.retreat, after=before)
        if before:
            cells = cells_of(new)
        else:
            cells = cells_of(replace(new, gap_min_h=0, gap_max_h=None)) | {
                "ready": to_iso(reading_not_before(record.charge.end))
            }
        yield _as_typed(Row(cells, retreats=line.id), rows_by_id(project.rows).get(new.id))
        before = new.id


def _as_typed(row: Row, old: Row | None) -> Row:
    if old is None:
        return row
    typed = [name for name in old.edited if name not in _FROM_THE_RECORD]
    cells = {name: cell for name, cell in row.cells.items() if name not in typed}
    cells |= {name: old.cells[name] for name in typed if name in old.cells}
    return replace(row, cells=cells, edited=type(old.edited)(typed))


def _inserted(rows: tuple[Row, ...], made: tuple[Row, ...]) -> tuple[Row, ...]:
    place = 1 + next((position for position, row in enumerate(rows) if row.id == made[-1].retreats), len(rows))
    return (*rows[:place], *made, *rows[place:])


def _resized(project: Project, rows: tuple[Row, ...], names: Sequence[str], pieces: int) -> tuple[Row, ...]:
    for name in names:
        tally = tallies(project).get(name)
        bound = tally.settled + tally.lost_before if tally else 0
        bound += sum(part.quantity for c in project.charges if c.on_floor for part in c.pieces if part.id == name)
        if bound > pieces:
            raise InputError(
                trn(
                    "The re-treatment {name} already has {count:,} piece released or treated.",
                    "The re-treatment {name} already has {count:,} pieces released or treated.",
                    bound,
                    name=name,
                )
            )
        if pieces and name not in rows_by_id(rows):
            raise InputError(
                tr("The re-treatment {name} is finished and its row is gone, so it can't be changed.", name=name)
            )
    if not pieces:
        return tuple(row for row in rows if row.id not in names)
    return tuple(replace(row, cells=row.cells | {"quantity": pieces}) if row.id in names else row for row in rows)
