"""Whether pieces may pass: their hardness against its limits, and the test bars of their heat."""

from collections.abc import Mapping

from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.hardness import findings
from htcp_engine.model.record import Outcome, Record
from htcp_engine.text.translation import tr
from htcp_engine.text.units import sentences


def objection(record: Record, outcome: Outcome) -> str:
    """Why the line's pieces can't pass without a concession. Empty if they can."""
    for bar in record.bars_of(outcome):
        if not bar.passed:
            return tr("The test bars of heat {heat} failed.", heat=bar.heat_no)
    if not outcome.limits:
        return ""
    found, texts = findings(outcome.limits, outcome.hardness), {"limits": outcome.limits, "read": outcome.hardness}
    if "no reading" in found:
        return tr("There is no hardness reading, and the limits are {limits}.", limits=outcome.limits)
    if "unread limits" in found:
        return tr('The limits "{limits}" are no range, maximum or minimum to check {read} against.', **texts)
    if "other scale" in found and not {"within", "outside"} & set(found):
        return tr("{read} is not in the scale of the limits, {limits}. Scales are never converted.", **texts)
    # Each piece that failed accounts for one bad reading.
    if "within" not in found or found.count("outside") > outcome.retreat + outcome.scrapped:
        return tr("{read} is outside the limits, {limits}.", **texts)
    return ""


def failure(record: Record, outcome: Outcome) -> str:
    """The objection, unless it is only that nothing has been tested yet."""
    tested = outcome.hardness or not all(bar.passed for bar in record.bars_of(outcome))
    return objection(record, outcome) if tested else ""


def check_tests(record: Record) -> None:
    if len({bar.heat_no for bar in record.bars}) < len(record.bars):
        raise InputError(tr("The test bars of a heat are listed twice."))
    for outcome in record.outcomes:
        if outcome.passed and not outcome.concession.strip() and (cause := objection(record, outcome)):
            advice = tr("Leave the pieces awaiting test, re-treat or scrap them, or name a concession.")
            raise InputError(f"{outcome.id}: {sentences(cause, advice)}")


def with_readings(record: Record, readings: Mapping[str, str]) -> Record:
    """By line, such as "285, 290 HB". Pieces that awaited the test pass if they may. The others go on waiting."""

    def tested(outcome: Outcome) -> Outcome:
        if not (text := readings.get(outcome.id, "").strip()):
            return outcome
        outcome = replace(outcome, hardness=text)
        if objection(record, outcome) and not outcome.concession:
            return replace(outcome, passed=0, awaiting=outcome.going_on)
        return replace(outcome, passed=outcome.going_on, awaiting=0)

    return replace(record, outcomes=tuple(map(tested, record.outcomes)))
