"""The times of a plan that was changed by hand."""

from collections.abc import Collection, Sequence
from datetime import datetime, timedelta

from msgspec.structs import replace

from htcp_engine.model.charge import Charge
from htcp_engine.project.state.verdict import Verdict
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.load import Load
from htcp_engine.rules.report import Report
from htcp_engine.rules.schedule import first_slot
from htcp_engine.rules.settling import settle, settle_with_pins


def retime(
    evaluator: Evaluator, charges: Sequence[Charge], touched: Collection[int], present: datetime
) -> tuple[Charge, ...]:
    """A fixed charge that was touched gives way only to other fixed ones. No draft slides into the past."""
    fixed = tuple(charge for charge in charges if charge.fixed)
    for key in touched:
        if any(charge.key == key for charge in fixed):
            fixed = settle(evaluator, fixed, {key})
    drafts = [charge for charge in charges if not charge.fixed]
    if present <= evaluator.problem.start:
        return settle_with_pins(evaluator, (*fixed, *drafts))
    chosen = {charge.key: charge.not_before for charge in charges}
    held = (replace(c, not_before=max(c.not_before or datetime.min, min(c.loaded, present))) for c in drafts)
    settled = settle_with_pins(evaluator, (*fixed, *held))
    return tuple(replace(charge, not_before=chosen[charge.key]) for charge in settled)


def loaded_at(charge: Charge, moment: datetime) -> Charge:
    """Its place in the queue, for `retime` to work its times out from."""
    return replace(charge, loaded=moment, start=moment, end=moment, timer=None, filling=False)


def soonest(evaluator: Evaluator, report: Report, load: Load, others: Sequence[Charge], floor: datetime) -> datetime:
    """When all of a load can be there, if it queues behind the same lines' pieces in the other charges."""
    moments = [floor, load.ready or floor]
    for spec, pieces in load.contents:
        if spec.line.after:
            queue = [*evaluator.problem.through.get(spec.line.id, ())]
            queue += ((visit.end, visit.pieces) for visit in report.visits.get(spec.line.after, ()))
            ahead = [(c.loaded, part.quantity) for c in others for part in c.pieces if part.id == spec.line.id]
            moments.append(_free_from(sorted(queue), ahead, pieces, spec.gap_min) or floor)
    return max(moments)


def stranded(evaluator: Evaluator, verdict: Verdict, present: datetime) -> Charge | None:
    """The draft that a refused move leaves too near its step before, or too far from it, put right behind that step."""
    breach, report = verdict.breach, verdict.report
    if not (breach and report and breach.kind in ("too_soon", "too_late") and breach.charge is not None):
        return None
    charge, others = (
        report.charges[breach.charge],
        report.charges[: breach.charge] + report.charges[breach.charge + 1 :],
    )
    loaded = soonest(evaluator, report, report.loads[breach.charge], others, present)
    return None if charge.fixed or loaded == charge.loaded else loaded_at(replace(charge, not_before=None), loaded)


def _free_from(
    queue: Sequence[tuple[datetime, int]], taken: Sequence[tuple[datetime, int]], wanted: int, gap: timedelta
) -> datetime | None:
    """The first moment from which `wanted` pieces are to spare, and stay so."""
    events = sorted([(end + gap, 0, pieces) for end, pieces in queue] + [(at, 1, -pieces) for at, pieces in taken])
    spare, since = 0, None
    for moment, _, pieces in events:
        spare += pieces
        since = (since or moment) if spare >= wanted else None
    return since


def first_gap(evaluator: Evaluator, others: Sequence[Charge], load: Load, not_before: datetime) -> datetime:
    """Where a load goes if no other charge is to move: in a gap, or else behind the furnace's last charge."""
    if times := first_slot(evaluator, others, load, not_before):
        return times.loaded
    return max((not_before, *(charge.end for charge in others if charge.furnace == load.furnace.name)))
