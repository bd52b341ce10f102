"""Recording what became of a charge, and correcting a record."""

import math
from collections.abc import Collection, Mapping
from datetime import datetime

from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Charge, Entries, Pieces
from htcp_engine.model.columns import BOX
from htcp_engine.model.line import Line, cells_of
from htcp_engine.model.problem import Problem
from htcp_engine.model.project import Project
from htcp_engine.model.recipe_book import title_of
from htcp_engine.model.record import Outcome, Record
from htcp_engine.project.execution.corrections import with_correction
from htcp_engine.project.execution.delays import with_likely_times
from htcp_engine.project.execution.energy import with_corrected_energy, with_energy, with_programme_draws
from htcp_engine.project.execution.inspection import check_tests
from htcp_engine.project.execution.lifecycle import charge_with
from htcp_engine.project.execution.reported import pieces_in
from htcp_engine.project.execution.shortfall import without_missing
from htcp_engine.project.execution.surveys import with_survey
from htcp_engine.project.orders.added_steps import is_added
from htcp_engine.project.orders.amend import mend_plan
from htcp_engine.project.orders.recipes import recipe_of
from htcp_engine.project.orders.retreatment import with_retreatments
from htcp_engine.project.state.as_released import as_released, line_asking
from htcp_engine.project.state.book import rows_by_id
from htcp_engine.project.state.ledger import recorded_order, tallies, testing_days
from htcp_engine.project.state.project_state import state_of
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.placement import run_minutes
from htcp_engine.rules.spec import deadline, due_date
from htcp_engine.rules.testing import out_by
from htcp_engine.text.translation import tr, trn


def as_planned(project: Project, key: int) -> Record:
    """The record of a charge that went as planned, or as reported. Change it, and hand it to `record_results`."""
    charge = charge_with(project, key)
    if not charge.on_floor:
        raise InputError(tr("Only a released charge has results. Release it first."))
    # From the lines as ordered: a quantity that was lowered since the release may have left nothing of one to plan.
    ordered = (_ordered(project, part.id) for part in charge.pieces)
    lines = tuple(line_asking(line, as_released(project, charge.number, line)[0]) for line in ordered)
    load = Evaluator(Problem(lines, project.settings, project.start)).load_of(charge)
    likely = with_likely_times(project, charge)
    _, start, end = charge.sheet_times
    timed = likely if charge.state == "released" else replace(charge, start=start, end=end)  # not as it overran
    record = Record(
        charge=replace(with_survey(likely, project.settings), state="done", planned=charge.sheet_times),
        outcomes=tuple(
            replace(new_outcome(project, part.id, charge.number), planned=part.quantity) for part in charge.pieces
        ),
        treatment=load.treatment,
        family=load.family,
        cooling=load.cooling,
        hold_h=load.hold_h,
        heating_c_per_h=load.heating_c_per_h if math.isfinite(load.heating_c_per_h) else None,
        minutes=run_minutes(load, timed),
        room_kg=load.room_kg,
        power_kw=load.furnace.power_kw,
    )
    return with_loaded(with_programme_draws(record, load, project.settings), pieces_in(project, charge))


def with_loaded(record: Record, loaded: Mapping[str, int]) -> Record:
    """A record from `as_planned`, with other numbers of pieces for some lines. Those left off wait again."""
    outcomes = (_all_out(one, loaded[one.id]) if one.id in loaded else one for one in record.outcomes)
    return replace(record, outcomes=tuple(outcomes))


def with_entries(project: Project, key: int, entries: Entries) -> Project:
    """What the operator has noted so far on a released or running charge. It goes into its record."""
    if not charge_with(project, key).on_floor:
        raise InputError(tr("Only a released charge has results. Release it first."))
    charges = (replace(charge, entries=entries) if charge.key == key else charge for charge in project.charges)
    return replace(project, charges=tuple(charges))


def as_aborted(record: Record) -> Record:
    """The same charge, broken off: no piece has passed, so all wait for another charge."""
    outcomes = tuple(replace(outcome, passed=0, awaiting=0) for outcome in record.outcomes)
    return replace(record, charge=replace(record.charge, state="aborted"), outcomes=outcomes)


def new_outcome(project: Project, name: str, number: int | None = None) -> Outcome:
    """A line with no pieces yet: as it was released in the charge with this number, or else as it is now."""
    line, evaluator = _ordered(project, name), state_of(project).evaluator
    asked, changed = as_released(project, number, line)
    due, follower = due_date(line, project.start), evaluator.followers.get(name)
    recipe = recipe_of(rows_by_id(project.rows)[name], project.settings)
    return Outcome(
        id=name,
        order=recorded_order(project, name),
        part=line.part,
        description=line.description,
        grade=asked.grade,
        recipe=title_of(recipe) if recipe else "",
        customer=line.customer,
        customer_order=asked.customer_order,
        heat_no=line.heat_no,
        weight_kg=line.weight_kg,
        section_mm=line.section_mm,
        box={name: cell for name, cell in cells_of(line).items() if name in BOX},
        due=out_by(deadline(due), testing_days(project).get(name, 0)) if due else None,
        after=evaluator.specs[name].line.after if name in evaluator.specs else line.after,
        gap_max_h=asked.gap_max_h,
        next_step=follower.line.id if follower else "",
        retreats=rows_by_id(project.rows)[name].retreats,
        added=is_added(project, name),
        specified=asked.specified,
        changed=changed,
    )


def done_as_planned(project: Project, keys: Collection[int]) -> Project:
    for charge in sorted(project.charges, key=lambda charge: charge.end):
        if charge.key in keys:
            project = record_results(project, as_planned(project, charge.key))
    return project


def record_results(project: Project, record: Record) -> Project:
    """The charge moves from the plan to the history, and the plan is mended round what really happened."""
    charge = charge_with(project, record.charge.key)
    if not charge.on_floor or charge.number != record.charge.number:
        raise InputError(tr("Charge {number} is no longer released.", number=record.charge.number))
    record = with_energy(_checked(record), project.settings)
    passed = {outcome.id: outcome.going_on for outcome in record.outcomes}
    missing = {part.id: part.quantity - passed.get(part.id, 0) for part in charge.pieces}
    others = tuple(other for other in without_missing(project, charge.end, missing) if other.key != charge.key)
    for outcome in record.outcomes:
        _check_pieces(project, others, outcome, Outcome(id=outcome.id, loaded=outcome.planned))
    rows, record = with_retreatments(project, record)
    return mend_plan(replace(project, rows=rows, charges=others, history=(*project.history, record)), project)


def correct(project: Project, record: Record, by: str, at: datetime, why: str = "") -> Project:
    """The record takes the place of the one with its charge number, and keeps the old values."""
    old = next((old for old in project.history if old.charge.number == record.charge.number), None)
    if old is None:
        raise InputError(tr("Charge {number} has no record to correct.", number=record.charge.number))
    record = with_corrected_energy(_checked(record), old, project.settings)
    was = {outcome.id: outcome for outcome in old.outcomes}
    if was.keys() - {outcome.id for outcome in record.outcomes}:
        raise InputError(tr("A line can't be taken off a record. Set its pieces to 0."))
    for outcome in record.outcomes:
        before = was.get(outcome.id, Outcome(id=outcome.id))
        _check_pieces(project, project.charges, outcome, before)
        _check_next_step(project, outcome, before)
    missing = {
        outcome.id: was[outcome.id].going_on - outcome.going_on for outcome in record.outcomes if outcome.id in was
    }
    charges = without_missing(project, old.charge.end, missing)
    rows, record = with_retreatments(project, record, old.outcomes)
    record = with_correction(old, record, by, at, why)
    history = tuple(record if one is old else one for one in project.history)
    return mend_plan(replace(project, rows=rows, charges=charges, history=history), project)


def _all_out(outcome: Outcome, pieces: int) -> Outcome:
    awaiting = pieces if outcome.limits else 0
    return replace(outcome, loaded=pieces, passed=pieces - awaiting, awaiting=awaiting)


def _ordered(project: Project, name: str) -> Line:
    if line := state_of(project).book.lines.get(name):
        return line
    raise InputError(
        tr("{name} is not among the orders, or a row of its route has a fault. Mend that first.", name=name)
    )


def _checked(record: Record) -> Record:
    """The record with its charge's pieces set to those that were loaded."""
    charge = record.charge
    if not charge.loaded <= charge.start <= charge.end:
        raise InputError(tr("The times must be in order: in, programme started, out."))
    if (hot := charge.entries.at_temperature) and not charge.loaded <= hot <= charge.end:
        raise InputError(tr("The time at temperature must lie between in and out."))
    if len({outcome.id for outcome in record.outcomes}) < len(record.outcomes):
        raise InputError(tr("A line is listed twice."))
    for outcome in record.outcomes:
        if min(outcome.passed, outcome.awaiting, outcome.retreat, outcome.scrapped) < 0:
            raise InputError(tr("{line}: a number of pieces can't be below 0.", line=outcome.id))
        if outcome.settled > outcome.loaded or (outcome.settled < outcome.loaded and not record.aborted):
            raise InputError(
                trn(
                    "{line}: {count:,} piece went in, but passed, re-treat and scrapped add up to {sum:,}.",
                    "{line}: {count:,} pieces went in, but passed, re-treat and scrapped add up to {sum:,}.",
                    outcome.loaded,
                    line=outcome.id,
                    sum=outcome.settled,
                )
            )
    pieces = tuple(Pieces(outcome.id, outcome.loaded) for outcome in record.outcomes if outcome.loaded)
    if not pieces:
        raise InputError(tr("No piece was loaded. If the charge never ran, withdraw it."))
    check_tests(record)
    return replace(record, charge=replace(charge, pieces=pieces))


def _check_pieces(project: Project, others: tuple[Charge, ...], outcome: Outcome, before: Outcome) -> None:
    """No piece may be in two places, or come out of a step before it is out of the one before."""
    name, tally = outcome.id, tallies(project).get(outcome.id)
    if tally is None or name not in state_of(project).book.lines:
        return  # its row is gone, and the record alone speaks for it
    elsewhere = sum(part.quantity for other in others if other.on_floor for part in other.pieces if part.id == name)
    free = max(0, tally.left - elsewhere) + before.settled
    if outcome.loaded > max(free, before.loaded) or (before.planned and outcome.settled > free):
        raise InputError(
            trn(
                "{line} has only {count:,} piece outside other released or finished charges.",
                "{line} has only {count:,} pieces outside other released or finished charges.",
                free,
                line=name,
            )
        )
    if outcome.after and outcome.settled - before.settled > tally.arrived:
        if not tally.arrived:
            raise InputError(
                tr(
                    "{line} comes after {after}, which has no more pieces out so far. Record that step first.",
                    line=name,
                    after=outcome.after,
                )
            )
        raise InputError(
            trn(
                "{line} comes after {after}, which has only {count:,} piece out so far. Record that step first.",
                "{line} comes after {after}, which has only {count:,} pieces out so far. Record that step first.",
                tally.arrived + before.settled,
                line=name,
                after=outcome.after,
            )
        )


def _check_next_step(project: Project, outcome: Outcome, before: Outcome) -> None:
    following = tallies(project).get(outcome.next_step)
    if following and following.settled and before.going_on - outcome.going_on > following.arrived:
        step = outcome.next_step
        raise InputError(
            tr(
                "These pieces of {line} have been through {step} since. Correct that record first.",
                line=outcome.id,
                step=step,
            )
        )
