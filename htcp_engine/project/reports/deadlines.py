"""Pieces that are hardened, or are being hardened, and must be tempered in time."""

from datetime import datetime, timedelta
from typing import NamedTuple

from msgspec.structs import replace

from htcp_engine.model.charge import Charge
from htcp_engine.model.words import treatment_name
from htcp_engine.project.execution.lifecycle import GRACE
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.project.state.verdict import pairs_of
from htcp_engine.rules.routes import Arrival
from htcp_engine.rules.spec import Spec
from htcp_engine.text.message import Message, Severity, message

_NEAR = timedelta(hours=4)

# Each before the deadline, and after it.
_UNPLANNED = (
    message("deadline.unplanned", "{step} must start by {by:when}, and is in no charge."),
    message("deadline.past_unplanned", "{step} had to start by {by:when}, and is in no charge."),
)
_PLANNED = (
    message("deadline.planned", "{step} must start by {by:when}, but is planned for {start:when}."),
    message("deadline.past_planned", "{step} had to start by {by:when}, but is planned for {start:when}."),
)
_MISSED = (
    message(
        "deadline.missed",
        "{step} must start by {by:when}. Its charge was to go in {loaded:when}, but is not released.",
    ),
    message(
        "deadline.past_missed",
        "{step} had to start by {by:when}. Its charge was to go in {loaded:when}, but is not released.",
    ),
)
_LATE = (
    message("deadline.late", "{step} must start by {by:when}, but starts {start:when}."),
    message("deadline.past_late", "{step} had to start by {by:when}, but starts {start:when}."),
)
_UNRELEASED = (
    message("deadline.unreleased", "{step} must start by {by:when}, and its charge is not released."),
    message("deadline.past_unreleased", "{step} had to start by {by:when}, and its charge is not released."),
)
_STARTS = (
    message("deadline.starts", "{step} must start by {by:when}, but charge {number} starts {start:when}."),
    message("deadline.past_starts", "{step} had to start by {by:when}, but charge {number} starts {start:when}."),
)
_STARTED = (
    message("deadline.started", "{step} must start by {by:when}, but charge {number} started {start:when}."),
    message("deadline.past_started", "{step} had to start by {by:when}, but charge {number} started {start:when}."),
)
_GONE_IN = (
    message("deadline.gone_in", "{step} must start by {by:when}. Has charge {number} gone in?"),
    message("deadline.past_gone_in", "{step} had to start by {by:when}. Has charge {number} gone in?"),
)
_RELEASE_NOW = message("deadline.release_now", "Release it now, and check the pieces for cracks.")
_CRACKS = message("deadline.cracks", "Check the pieces for cracks.")


class Deadline(NamedTuple):
    message: Message
    command: str
    keys: tuple[int, ...] = ()


def deadlines(state: ProjectState, now: datetime) -> list[Deadline]:
    """Those that need the planner, the earliest first. One for each charge."""
    charges, found = state.project.charges, []
    started = {part.id for charge in charges if charge.on_floor for part in charge.pieces}
    started.update(state.evaluator.specs[name].line.after for name in state.problem.through)
    for before, spec in state.evaluator.followers.items():
        if before not in started or spec.gap_max is None:
            continue
        for arrival, visit, _ in pairs_of(state.evaluator, state.report, spec):
            if arrival and (arrival.charge is None or charges[arrival.charge].on_floor):
                taker = charges[visit.charge] if visit else None
                if deadline := _deadline(spec, arrival, arrival.end + spec.gap_max, taker, now):
                    found.append((arrival.end + spec.gap_max, deadline))
    earliest: dict[tuple[str, tuple[int, ...]], Deadline] = {}
    for _, deadline in sorted(found, key=lambda entry: entry[0]):
        earliest.setdefault((deadline.command, deadline.keys), deadline)
    return list(earliest.values())


def _deadline(spec: Spec, arrival: Arrival, by: datetime, taker: Charge | None, now: datetime) -> Deadline | None:
    def say(wordings: tuple[Message, Message], severity: Severity = "alarm") -> Message:
        step = f"{spec.line.id} ({treatment_name(spec.line.treatment)})" if spec.line.treatment else spec.line.id
        of_charge = (("loaded", taker.loaded), ("start", taker.start), ("number", taker.number)) if taker else ()
        return replace(wordings[by < now], args=(("step", step), ("by", by), *of_charge), severity=severity)

    if taker is None:
        return None if spec.line.on_hold and by < now else Deadline(say(_UNPLANNED), "plan_again")
    late, keys = taker.start > by, (taker.key,)
    if not taker.on_floor:
        if taker.loaded + GRACE < now:
            return Deadline(say(_MISSED), "plan_again", keys)
        if late and by > now + _NEAR:
            return Deadline(say(_PLANNED), "plan_again", keys)
        if late:
            return Deadline(say(_LATE).then(_RELEASE_NOW), "release", keys)
        if by <= now + _NEAR:
            return Deadline(say(_UNRELEASED, "alarm" if by < now + GRACE else "warning"), "release", keys)
    elif late and taker.end > now:
        return Deadline(say(_STARTS if taker.start > now else _STARTED).then(_CRACKS), "", keys)
    # Where the step before has no results either, the planner is behind with the records, not the shop with the work.
    elif taker.state == "released" and arrival.charge is None and by <= now + GRACE and taker.loaded <= now < taker.end:
        return Deadline(say(_GONE_IN, "alarm" if by < now else "warning"), "start", keys)
    return None
