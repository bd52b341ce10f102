"""Whether pieces may pass: their hardness against its limits, the test bars of their heat, and the chart."""

from collections.abc import Iterator, Mapping

from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.chart import Chart
from htcp_engine.model.hardness import findings
from htcp_engine.model.record import Outcome, Record
from htcp_engine.text.translation import tr
from htcp_engine.text.units import sentences


def objection(record: Record, outcome: Outcome) -> str:
    """Why the line's pieces can't pass without a concession. Empty if they can."""
    return sentences(*_against_the_charge(record, outcome), _against_the_hardness(outcome))


def failure(record: Record, outcome: Outcome) -> str:
    """The objection, but for a hardness that has not been tested yet."""
    return objection(record, outcome) if outcome.hardness else sentences(*_against_the_charge(record, outcome))


def lacks_bars(record: Record, outcome: Outcome) -> bool:
    """The order asks for test bars, and a heat of these pieces has no result. That holds up its record, not them."""
    tested = {bar.heat_no for bar in record.bars}
    whole = bool(outcome.heats) and (outcome.heat_no in tested or tested >= set(outcome.heats))
    return outcome.needs_bars and outcome.going_on > 0 and not whole


def bars_waived(record: Record, outcome: Outcome) -> bool:
    """A concession that answers something else, such as the hardness, does not stand for the bars too."""
    return lacks_bars(record, outcome) and bool(outcome.concession) and not objection(record, outcome)


def chart_fails(record: Record, outcome: Outcome) -> bool:
    """A band that was only assumed holds nothing up, nor does the soak in it."""
    finding = record.recording and record.recording.finding(outcome.id)
    return bool(finding and "not_kept" in ((finding.heating,) if finding.band_assumed else finding.judgements))


def _against_the_charge(record: Record, outcome: Outcome) -> Iterator[str]:
    for bar in record.bars_of(outcome):
        if not bar.passed:
            yield tr("The test bars of heat {heat} failed.", heat=bar.heat_no)
    if chart_fails(record, outcome):
        yield tr("The chart shows that a limit was not kept.")


def _against_the_hardness(outcome: Outcome) -> str:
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
        text = readings.get(outcome.id, "").strip()
        return _judged(record, replace(outcome, hardness=text)) if text else outcome

    return replace(record, outcomes=tuple(map(tested, record.outcomes)))


def with_chart(record: Record, chart: Chart | None) -> Record:
    """Pieces that it speaks against wait for a decision. Those that only the last chart held up pass."""
    new = replace(record, recording=chart)
    outcomes = (_judged(new, o) if chart_fails(new, o) or chart_fails(record, o) else o for o in record.outcomes)
    return replace(new, outcomes=tuple(outcomes))


def _judged(record: Record, outcome: Outcome) -> Outcome:
    if objection(record, outcome) and not outcome.concession:
        return replace(outcome, passed=0, awaiting=outcome.going_on)
    return replace(outcome, passed=outcome.going_on, awaiting=0)
