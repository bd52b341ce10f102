"""The planner's hand work on the layout of one charge."""

from collections.abc import Mapping

from msgspec.structs import replace

from htcp_engine.model.charge import Charge
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.project.state.verdict import Verdict
from htcp_engine.rules.laying_out import without_empty_tiers
from htcp_engine.rules.layout import layout_fault
from htcp_engine.text.message import Message, message


def move_boxes(state: ProjectState, key: int, places: Mapping[int, tuple[int, float, float, bool]]) -> Verdict:
    """By its place in `Load.boxes`, each box gets a tier, a corner, and whether it is turned. No other box moves."""
    if refusal := _cannot_change(state, key):
        return Verdict(refusal)
    position = state.positions[key]
    charge, load = state.project.charges[position], state.report.loads[position]
    if not all(0 <= box < len(load.layout) for box in places):
        return Verdict(message("refusal.box_gone", "That casting is no longer in the layout."))
    spots = list(load.layout)
    for box, (tier, x_mm, y_mm, turned) in places.items():
        spots[box] = replace(spots[box], tier=tier, x_mm=round(x_mm, 8), y_mm=round(y_mm, 8), turned=turned)
    # Taking the last box off a tier lowers those above it, but a box can't be put above nothing.
    top = max(spot.tier for spot in load.layout)
    layout = without_empty_tiers(spots) if all(0 <= spot.tier <= top for spot in spots) else tuple(spots)
    if fault := layout_fault(load.furnace, load.contents, layout, state.problem.settings.units):
        return Verdict(fault)
    return _verdict(state, replace(charge, layout=layout, laid_by_hand=True))


def lay_out_again(state: ProjectState, key: int) -> Verdict:
    """Give up a layout that was made by hand, for the packer's."""
    if refusal := _cannot_change(state, key):
        return Verdict(refusal)
    charge = state.project.charges[state.positions[key]]
    if not (layout := state.evaluator.fresh_load(charge.furnace, charge.pieces).layout):
        return Verdict(message("refusal.no_other_layout", "No other layout was found, so this one stays."))
    return _verdict(state, replace(charge, layout=layout, laid_by_hand=False))


def _cannot_change(state: ProjectState, key: int) -> Message | None:
    if key not in state.positions:
        return message("refusal.gone", "That charge is no longer in the plan.")
    if state.project.charges[position := state.positions[key]].state == "running":
        return message("refusal.running", "{charge} is running, and can't be changed.", charge=state.name(position))
    return None


def _verdict(state: ProjectState, charge: Charge) -> Verdict:
    """A layout changes neither times nor cost, so the plan is not judged again. Planning must now leave it alone."""
    position, charges = state.positions[charge.key], list(state.project.charges)
    changed = charge.on_floor and charge.layout != state.report.loads[position].layout
    charges[position] = replace(charge, state="pinned") if charge.laid_by_hand and not charge.fixed else charge
    project = replace(state.project, charges=tuple(charges))
    return Verdict(None, None, project, None, charge.key, 0.0, (), (state.name(position),) * changed, (), state)
