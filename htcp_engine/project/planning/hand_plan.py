"""The plan that the `charge` column of a planner's file describes."""

from collections import Counter
from datetime import datetime

from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.model.project import Project
from htcp_engine.project.orders.amend import with_charges
from htcp_engine.project.state.project_state import state_of
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.load import Load
from htcp_engine.rules.placement import Times
from htcp_engine.rules.schedule import Schedule, charge_at
from htcp_engine.text.translation import tr
from htcp_engine.text.units import as_people_count

_Name = tuple[str, int]  # as in the file, and how many earlier steps of the same pieces have that name too


def has_hand_plan(project: Project) -> bool:
    return any(row.hand_charge for row in project.rows)


def without_drafts(project: Project) -> Project:
    """Only what is on the floor."""
    return replace(project, charges=tuple(charge for charge in project.charges if charge.on_floor))


def hand_plan(project: Project) -> Project:
    """Its charges run in the order of their names, each as early as it can. Rules that they break stay broken."""
    evaluator, charges = state_of(project).evaluator, list(without_drafts(project).charges)
    groups = _groups(project, evaluator, charges)
    if not groups:
        raise InputError(tr("No line that is still to be planned has a charge in your file."))
    order = sorted(groups, key=lambda name: (as_people_count(name[0]), name[1]))
    while order:
        unplaced = {part.id for name in order for part in groups[name]}
        ready = (n for n in order if not any(evaluator.specs[part.id].line.after in unplaced for part in groups[n]))
        order.remove(name := next(ready, order[0]))
        furnace = name[0].rpartition(" · ")[0].casefold()
        named = [one for one in evaluator.furnaces if one.casefold() == furnace]
        loads = [evaluator.load(one, tuple(groups[name])) for one in named or evaluator.furnaces]
        fewest = min(len(load.breaches) for load in loads)
        loads.sort(key=lambda load: load.room_grams)  # of those that are as quick, the one that it fills best
        placed = (_placed(evaluator, charges, load) for load in loads if len(load.breaches) == fewest)
        charges.append(min(placed, key=lambda charge: charge.end))
    return with_charges(project, charges)


def _groups(project: Project, evaluator: Evaluator, on_floor: list[Charge]) -> dict[_Name, list[Pieces]]:
    labels = {row.id: row.hand_charge for row in project.rows if row.hand_charge and row.id in evaluator.specs}
    released = Counter[str]()
    for charge in on_floor:
        released.update({part.id: part.quantity for part in charge.pieces})
    groups: dict[_Name, list[Pieces]] = {}
    for name, label in labels.items():
        line, turn = evaluator.specs[name].line, 0
        before = line.after
        while labels.get(before) == label:  # one row of the file, which a recipe made into steps
            before, turn = evaluator.specs[before].line.after, turn + 1
        if line.quantity > released[name]:
            groups.setdefault((label, turn), []).append(Pieces(name, line.quantity - released[name]))
    return groups


def _placed(evaluator: Evaluator, charges: list[Charge], load: Load) -> Charge:
    moments: list[datetime] = [evaluator.problem.start]
    for spec, _ in load.contents:
        ends = [end for end, _ in evaluator.problem.through.get(spec.line.id, ())]
        ends += (charge.end for charge in charges for part in charge.pieces if part.id == spec.line.after)
        moments += (end + spec.gap_min for end in ends)
    schedule = Schedule(evaluator, charges)
    if times := schedule.first_slot(load, max(moments)):
        return charge_at(load, times)
    beyond = max(
        evaluator.horizon, *moments, *(charge.end for charge in charges if charge.furnace == load.furnace.name)
    )
    return charge_at(load, Times(beyond, beyond, beyond + schedule.run_time(load, beyond)))
