"""The same charges, run as early as they can. What timing saved is measured against them."""

from collections.abc import Collection

from msgspec.structs import replace

from htcp_engine.model.charge import Charge
from htcp_engine.model.project import Project
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.rules.settling import as_early_as_possible


def earliest_charges(plan: ProjectState) -> tuple[Charge, ...]:
    """In the same order on each furnace. A released charge has the times that it could have had at its release."""
    charges = plan.project.charges
    if not any(map(_may_wait, charges)):
        return charges
    return as_early_as_possible(plan.evaluator, [_loosened(charge) for charge in charges])


def with_earliest(project: Project, keys: Collection[int]) -> Project:
    """For charges about to be released. Later, the plan round them is another, and this can't be worked out."""
    if not project.settings.has_tariff:
        return project
    early = {one.key: (one.loaded, one.start, one.end) for one in earliest_charges(state_of(project))}
    charges = (
        replace(one, earliest=early[one.key] if early[one.key][1] != one.start else None)
        if one.key in keys and not one.on_floor
        else one
        for one in project.charges
    )
    return replace(project, charges=tuple(charges))


def _may_wait(charge: Charge) -> bool:
    if charge.on_floor:
        return charge.earliest is not None
    return charge.fixed or bool(charge.timer or (charge.not_before and not charge.filling))


def _loosened(charge: Charge) -> Charge:
    if not charge.on_floor:  # with a timer, since that is what `as_early_as_possible` takes away
        floor = charge.not_before if charge.filling else None
        return replace(charge, state="draft", not_before=floor, timer=charge.start)
    loaded, start, end = charge.earliest or (charge.loaded, charge.start, charge.end)
    return replace(charge, loaded=loaded, start=start, end=end)
