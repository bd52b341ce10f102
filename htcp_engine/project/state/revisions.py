"""Charge numbers and sheet revisions. Paper on the shop floor can't be undone, so these only ever rise."""

import math
from collections.abc import Mapping

from msgspec.structs import replace

from htcp_engine.model.charge import Charge, Issue
from htcp_engine.model.clock import changes
from htcp_engine.model.digest import short_digest
from htcp_engine.model.project import Project
from htcp_engine.project.state.as_released import released_lines
from htcp_engine.project.state.project_state import state_of
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.heat import lines_limit, loading_limit
from htcp_engine.rules.load import with_layout
from htcp_engine.rules.lots import heats_of

_RECENT_NUMBERS = 500  # far more than are released between two saves, or within reach of undo


def carry_over(project: Project, current: Project) -> Project:
    """`project` is about to replace `current`, by an edit, undo, redo or a backup: keep what can't be taken back."""
    return with_issues(project, current.last_number, current.issues)


def with_issues(project: Project, last_number: int, issues: Mapping[int, Issue]) -> Project:
    """The project, aware of these numbers and revisions too, with a new revision for each sheet that has changed."""
    known = dict(project.issues)
    for number, issue in issues.items() if issues is not project.issues else ():
        known[number] = _later(issue, known.get(number))
    charges = list(project.charges)
    for position, charge in enumerate(charges):
        if charge.number is not None:
            issue = _later(Issue(charge.revision, charge.issued, charge.printed), known.get(charge.number))
            digest = sheet_digest(state_of(project).evaluator, charge)
            if digest != issue.digest:
                issue = Issue(issue.revision + 1, digest, issue.printed)
            known[charge.number] = issue
            charge = with_layout(charge, state_of(project).evaluator.load_of(charge))  # no later packer may move a box
            charges[position] = replace(charge, revision=issue.revision, issued=digest, printed=issue.printed)
    last_number = max(last_number, project.last_number, *known)
    live = {charge.number for charge in charges}
    known = {n: issue for n, issue in known.items() if n > last_number - _RECENT_NUMBERS or n in live}
    released = released_lines(project, charges)
    changed = replace(project, charges=tuple(charges), last_number=last_number, issues=known, released=released)
    return project if changed == project else changed


def needs_reprint(charge: Charge) -> bool:
    return 0 < charge.printed < charge.revision


def _later(one: Issue, other: Issue | None) -> Issue:
    if other is None or one == other:
        return one
    # One revision with two contents comes from two copies of a project. Neither digest stands: the next one is new.
    clash = one.revision == other.revision and one.digest != other.digest
    latest = max(one, other, key=lambda issue: issue.revision)
    return Issue(latest.revision, "" if clash else latest.digest, max(one.printed, other.printed))


def sheet_digest(evaluator: Evaluator, charge: Charge) -> str:
    """Of all that the sheet tells the operator. Figures are floats, so that 900 and 900.0 agree after a save."""
    load = evaluator.load_of(charge)
    figures = [load.set_point_c, load.low, load.high, load.hold_h, load.heating_c_per_h, load.cooling_h]
    if len(load.heating) > 1:  # a single ramp adds nothing, and so keeps the digest that it was saved with
        figures += (figure for segment in load.heating for figure in segment)
    figures += load.furnace.tare_kg, load.furnace.uniformity_c
    words = [charge.furnace, evaluator.settings.shop.units, load.treatment, load.family, load.cooling]
    words += (moment.isoformat() for moment in charge.sheet_times)
    words += (f"clocks {change.by}" for change in changes(charge.sheet_times[0], charge.sheet_times[2]))
    words += sorted(f"{part.id}×{part.quantity}" for part in charge.pieces)
    words += sorted(f"{breach.kind} {breach.line}" for breach in load.breaches if breach.kind != "light")
    for spot, _, sides in load.boxes:  # only on a hearth
        words.append(f"{spot.id}×{spot.quantity}")
        figures += spot.tier, spot.x_mm, spot.y_mm, *sides
    figures += (*load.furnace.hearth_mm, load.furnace.clearance_mm) if load.furnace.hearth_mm else ()
    for line in sorted((spec.line for spec, _ in load.contents), key=lambda line: line.id):
        words += line.part, line.description, line.grade, line.customer, line.heat_no, line.note
        # Only where present, so that a sheet without them keeps the digest that it was saved with.
        asked = ("procedure", "procedure_revision", "hardness", "test_bars")
        words += (f"{name} {getattr(line, name)}" for name in asked if getattr(line, name))
        figures += line.weight_kg, line.section_mm
        if follower := evaluator.followers.get(line.id):
            step = follower.line
            words += step.id, step.treatment, step.cooling, str(follower.gap_min), str(follower.gap_max)
            figures.append(step.temperature_c)
    # A limit that follows from a heating rate counts only where the furnace stays hot: older sheets keep their digests.
    stated = any(spec.line.load_max_c is not None for spec, _ in load.contents)
    if stated or (load.furnace.idle_cooling_c_per_h and math.isfinite(lines_limit(load))):
        figures.append(loading_limit(load))
    if evaluator.settings.cost.test_lot and heats_of(load):
        words.append("test bars")
    said = repr((words, [round(float(figure), 3) for figure in figures]))
    return short_digest(said)
