"""Changes to a project's orders, settings or charges, and the mending of the plan that they call for."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count

from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.model.line import split_names
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Settings
from htcp_engine.project.orders.recipes import apply_recipes, with_ids_renamed
from htcp_engine.project.orders.retreatment import guard_retreatments
from htcp_engine.project.state.book import positions_naming, rows_by_id
from htcp_engine.project.state.project_state import state_of
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.load import with_layout
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.rules.settling import settle_with_pins
from htcp_engine.rules.spec import EPS
from htcp_engine.text.translation import tr

Renamed = Mapping[str, str]  # the new name by the old


def with_charges(project: Project, charges: Sequence[Charge]) -> Project:
    """The project with this plan. A charge with no key, or with one that is taken, gets a new one."""
    fresh = count(max((charge.key for charge in (*project.charges, *charges)), default=0) + 1)
    taken = {0} | {charge.key for charge in charges if charge.fixed}
    keyed = []
    for charge in in_running_order(charges):
        if not charge.key or (charge.key in taken and not charge.fixed):
            charge = replace(charge, key=next(fresh))
        taken.add(charge.key)
        keyed.append(charge)
    return replace(project, charges=tuple(keyed))


def with_rows(project: Project, rows: Sequence[Row], renamed: Renamed | None = None) -> Project:
    """The project with these rows, its recipes applied and its plan mended. `renamed` has the ids that changed."""
    changed = replace(project, rows=tuple(rows))
    if renamed:
        changed = _with_lines_renamed(changed, renamed)
    changed = apply_recipes(changed)
    guard_retreatments(project, changed.rows)
    for charge in project.charges:
        for part in charge.pieces if charge.on_floor else ():
            if part.id not in rows_by_id(changed.rows) and part.id in rows_by_id(project.rows):
                raise InputError(
                    tr(
                        "{line} is in charge {number}, which is released. Take it out there first.",
                        line=part.id,
                        number=charge.number,
                    )
                )
    return mend_plan(changed, project)


def with_settings(project: Project, settings: Settings, renamed: Renamed | None = None) -> Project:
    """The project with these settings. `renamed` has the furnaces whose names changed."""
    changed = replace(project, settings=settings)
    if (start := settings.planning.start) and start != project.settings.planning.start:
        changed = replace(changed, start=start)
    renamed = renamed or {}
    names = {furnace.name for furnace in settings.furnaces}.difference(renamed.values()).union(renamed)  # as they were
    for charge in changed.charges:
        if charge.on_floor and charge.furnace not in names:
            raise InputError(
                tr(
                    "{furnace} can't be removed: charge {number} is released to it.",
                    furnace=charge.furnace,
                    number=charge.number,
                )
            )
    changed = replace(changed, charges=tuple(charge for charge in changed.charges if charge.furnace in names))
    if renamed:
        changed = _with_furnaces_renamed(changed, renamed)
    return mend_plan(apply_recipes(changed), project)


def mend_plan(project: Project, before: Project) -> Project:
    """Bring drafts and pinned charges in line with the orders, settings and history, which were those of `before`.

    Released and running charges only have their layouts mended, and the evaluator flags what they break.
    """
    if not project.charges:
        return project
    old, new = state_of(before), state_of(project)
    charges, loose = [], set()
    for charge, pieces in zip(
        project.charges, _what_stays(new.evaluator, project.charges, new.faulty_ids), strict=True
    ):
        if not pieces:
            continue
        if not charge.on_floor and (pieces != charge.pieces or _needs_changed(charge, old.evaluator, new.evaluator)):
            charge = with_pieces(new.evaluator, charge, pieces)
            loose.add(charge.key)
        charges.append(with_layout(charge, new.evaluator.load_of(charge)))
    return replace(project, charges=settle_with_pins(new.evaluator, charges, loose))


def with_pieces(evaluator: Evaluator, charge: Charge, pieces: tuple[Pieces, ...]) -> Charge:
    """The charge with these pieces and their set point; one that was typed stays while it suits. Times are not set."""
    load = evaluator.load(charge.furnace, pieces, None, charge.layout)
    charge = with_layout(charge, load)
    if not load.contents or (charge.typed and load.low - EPS <= charge.set_point_c <= load.high + EPS):
        return replace(charge, pieces=pieces)
    return replace(charge, pieces=pieces, set_point_c=load.set_point_c, typed=False)


def _needs_changed(charge: Charge, old: Evaluator, new: Evaluator) -> bool:
    return (
        old.furnaces.get(charge.furnace) != new.furnaces[charge.furnace]
        or old.settings.planning != new.settings.planning
        or old.settings.equipment != new.settings.equipment
        or any(
            part.id in new.specs and (part.id not in old.specs or old.specs[part.id].line != new.specs[part.id].line)
            for part in charge.pieces
        )
    )


def _what_stays(evaluator: Evaluator, charges: Sequence[Charge], faulty: set[str]) -> list[tuple[Pieces, ...]]:
    """Each charge's pieces, less those that are gone, on hold, or will not come out of the step before.

    A line whose row has a fault keeps its place, so that mending a slip of the finger restores the plan.
    """
    planned: Counter[str] = Counter()
    on_floor: Counter[str] = Counter()
    for charge in charges:
        for part in charge.pieces:
            planned[part.id] += part.quantity
            on_floor[part.id] += part.quantity * charge.on_floor

    def allowed(name: str) -> int:
        steps = []
        while name in evaluator.specs:
            steps.append(evaluator.specs[name].line)
            name = steps[-1].after
        most = 0
        for line in reversed(steps):
            arriving = most + sum(n for _, n in evaluator.problem.through.get(line.id, ()))
            most = (
                0 if line.on_hold else min(planned[line.id], line.quantity, arriving if line.after else line.quantity)
            )
            most = max(most, on_floor[line.id])
        return most

    room = {name: planned[name] if name in faulty else allowed(name) for name in planned}
    room = {name: most - on_floor[name] for name, most in room.items()}
    staying: dict[int, tuple[Pieces, ...]] = {}
    for position, charge in sorted(enumerate(charges), key=lambda entry: not entry[1].fixed):
        pieces = []
        for part in charge.pieces:
            quantity = part.quantity
            if not charge.on_floor:
                quantity = min(quantity, room[part.id])
                room[part.id] -= quantity
            if quantity > 0:
                pieces.append(Pieces(part.id, quantity))
        staying[position] = tuple(pieces)
    return [staying[position] for position in range(len(charges))]


def _with_lines_renamed(project: Project, renamed: Renamed) -> Project:
    near = positions_naming(project.rows, {*renamed, *renamed.values()})
    ids = Counter([project.rows[position].cells.get("id") for position in near])
    # An id that was emptied, or that now clashes, names no line: the charges keep the old one until it is mended.
    renamed = {old: new for old, new in renamed.items() if old and new and ids[new] == 1 and not ids[old]}
    facts = [record.charge for record in project.history] + [c for c in project.charges if c.on_floor]
    for charge in facts:
        for part in charge.pieces:
            if part.id in renamed:
                raise InputError(
                    tr(
                        "{line} can't be renamed: it is on the sheet of charge {number}.",
                        line=part.id,
                        number=charge.number,
                    )
                )
    rows = list(project.rows)
    for position in near:
        if (after := (row := rows[position]).cells.get("after")) in renamed:
            rows[position] = replace(row, cells=row.cells | {"after": renamed[str(after)]})
    return replace(project, rows=tuple(rows), charges=with_ids_renamed(project.charges, renamed))


def _with_furnaces_renamed(project: Project, renamed: Renamed) -> Project:
    def moved(charge: Charge) -> Charge:
        return replace(charge, furnace=renamed.get(charge.furnace, charge.furnace))

    def allowed(row: Row) -> Row:
        if "furnaces" not in row.cells:
            return row
        names = "|".join(renamed.get(name, name) for name in split_names(row.cells["furnaces"]))
        return replace(row, cells=row.cells | {"furnaces": names})

    return replace(
        project,
        rows=tuple(map(allowed, project.rows)),
        charges=tuple(map(moved, project.charges)),
        history=tuple(
            record.on_furnace(renamed[record.charge.furnace]) if record.charge.furnace in renamed else record
            for record in project.history
        ),
    )
