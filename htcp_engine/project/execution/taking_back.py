"""A charge that was recorded by mistake goes back into the plan. Its record is kept, as taken back."""

from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Entries, Pieces
from htcp_engine.model.project import Project
from htcp_engine.model.record import Asked, Correction, Record, Released
from htcp_engine.project.orders.amend import mend_plan, with_charges
from htcp_engine.project.state.ledger import tallies
from htcp_engine.project.state.project_state import state_of
from htcp_engine.text.translation import tr


def back_in_the_plan(project: Project, record: Record, went_in: bool, entry: Correction) -> Project:
    """As running if it `went_in`, and else as released. `entry` says who took it back, and why."""
    _check(project, record)
    done = record.charge
    went_in = went_in and not any(one.state == "running" and one.furnace == done.furnace for one in project.charges)
    loaded, start, end = done.sheet_times
    charge = replace(
        done,
        key=max((one.key for one in project.charges), default=0) + 1,
        pieces=tuple(Pieces(one.id, one.planned) for one in record.outcomes if one.planned),
        entries=Entries(loaded_by=done.entries.loaded_by, deviations=done.entries.deviations),
    )
    if went_in:
        charge = replace(charge, state="running", end=done.start + (end - start))
    else:
        charge = replace(charge, state="released", loaded=loaded, start=start, end=end, planned=None)
    changed = replace(
        with_charges(project, (*project.charges, charge)),
        history=tuple(one for one in project.history if one is not record),
        taken_back=(*project.taken_back, replace(record, corrections=(*record.corrections, entry))),
        released=project.released | {done.number or 0: _released(record)},
    )
    return mend_plan(changed, project)


def _check(project: Project, record: Record) -> None:
    counted, lines = tallies(project), state_of(project).book.lines
    for one in record.outcomes:
        following = counted.get(one.next_step)
        gone_on = following and following.settled and one.going_on > following.arrived
        if one.id not in lines or one.retreat or one.scrapped or gone_on:
            raise InputError(tr("More has happened to {line} since. Correct the charge's record instead.", line=one.id))


def _released(record: Record) -> Released:
    lines = {
        one.id: Asked(
            specified=one.specified,
            treatment=record.treatment,
            cooling=record.cooling,
            family=record.family,
            gap_max_h=one.gap_max_h,
            grade=one.grade,
            customer_order=one.customer_order,
        )
        for one in record.outcomes
        if one.specified
    }
    return Released(record.charge.issued, lines)
