"""What the lines of a released charge asked for. Its record goes by that, whatever becomes of the orders meanwhile."""

from collections.abc import Iterator

from msgspec.structs import asdict, replace

from htcp_engine.model.charge import Charge
from htcp_engine.model.columns import Cell
from htcp_engine.model.line import Line
from htcp_engine.model.project import Project
from htcp_engine.model.record import Asked, Change, Released, Specified
from htcp_engine.model.temper_gaps import with_temper_gap
from htcp_engine.project.state.project_state import state_of
from htcp_engine.rules.programme import line_programme

_FILLED_IN_LATER = ("hardness", "test_bars", "procedure", "procedure_revision", "grade", "customer_order")


def released_lines(project: Project, charges: list[Charge]) -> dict[int, Released]:
    """For the numbered ones among these. A line is noted when it first comes into one."""
    lines, noted = state_of(project).book.lines, {}
    for charge in charges:
        if charge.number is not None:
            old = project.released.get(charge.number, Released(charge.issued))
            names = (part.id for part in charge.pieces if part.id in lines and part.id not in old.lines)
            new = {name: _asked_now(project, lines[name]) for name in names}
            noted[charge.number] = replace(old, lines=old.lines | new) if new else old
    return noted


def with_present_sheet(project: Project, charge: Charge) -> Project:
    """The floor has the revised sheet before the charge goes in, so that is what it runs by."""
    old = project.released.get(charge.number or 0)
    if charge.state != "released" or old is None or old.issued == charge.issued:
        return project
    others = {number: one for number, one in project.released.items() if number != charge.number}
    return replace(project, released=others | released_lines(replace(project, released=others), [charge]))


def as_released(project: Project, number: int | None, line: Line) -> tuple[Asked, tuple[Change, ...]]:
    """Also what the order says otherwise by now. Limits or a name that it lacked then are taken from now."""
    now = _asked_now(project, line)
    released = project.released.get(number or 0)
    if not released or (then := released.lines.get(line.id, now)) == now:
        return now, ()
    old, new = dict(_columns(then)), dict(_columns(now))
    filled = {name: new[name] for name in _FILLED_IN_LATER if not old[name]}
    of_step = {name: filled.pop(name) for name in Specified.__struct_fields__ if name in filled}
    then = replace(then, specified=replace(then.specified, **of_step), **filled)
    return then, tuple(Change(name, cell, new[name]) for name, cell in _columns(then) if cell != new[name])


def line_asking(line: Line, asked: Asked) -> Line:
    others = asdict(asked)
    return replace(line, **asdict(others.pop("specified")), **others)


def _asked_now(project: Project, line: Line) -> Asked:
    planning, before = project.settings.planning, state_of(project).book.lines.get(line.after)
    stated = {name: getattr(line, name) for name in Specified.__struct_fields__}
    return Asked(
        specified=replace(Specified(**stated), hold_h=line_programme(line, planning).hold_h),
        treatment=line.treatment,
        cooling=line.cooling,
        family=line.family,
        gap_max_h=with_temper_gap(line, before, planning.temper_gap_max_h).gap_max_h,
        grade=line.grade,
        customer_order=line.customer_order,
    )


def _columns(asked: Asked) -> Iterator[tuple[str, Cell]]:
    others = asdict(asked)
    for name, cell in (asdict(others.pop("specified")) | others).items():
        yield name, "" if cell is None else cell
