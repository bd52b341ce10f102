"""A chart's findings and a furnace's survey in words, for the window and for paper."""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from htcp_engine.model.chart import Chart, Finding, Gap, Judgement
from htcp_engine.model.record import Record
from htcp_engine.text.translation import tr, trc, trn
from htcp_engine.text.units import Units, duration, sentences


class Check(NamedTuple):
    what: str
    specified: str
    actual: str
    judgement: Judgement

    @property
    def result(self) -> str:
        return {
            "kept": trc("a limit", "Kept"),
            "not_kept": trc("a limit", "Not kept"),
            "not_judged": trc("a limit", "Can't be judged"),
            "not_asked": trc("a limit", "No limit"),
        }[self.judgement]


def checks(finding: Finding, units: Units) -> tuple[Check, Check, Check]:
    """Soak, band and heating rate."""
    hold = tr("at least {hold:hours}", hold=finding.hold_h)
    if finding.hold_max_h is not None:
        hold = tr("{least:hours} to {most:hours}", least=finding.hold_h, most=finding.hold_max_h)
    reached = ""
    if finding.peak_c is not None:
        reached = tr("peak {peak:temperature}", peak=finding.peak_c, units=units)
        if finding.lowest_c is not None:
            reached = units.band(finding.lowest_c, finding.peak_c)
    band = units.band(finding.low_c, finding.high_c)
    if finding.band_assumed:
        band = tr("{band} (assumed)", band=band)
    limit, fastest = finding.heating_max_c_per_h, finding.heating_c_per_h
    return (
        Check(trc("time at temperature", "Soak"), hold, duration(finding.soak_h), finding.soak),
        Check(trc("of temperatures", "Band"), band, reached, finding.band),
        Check(
            tr("Heating rate"),
            "" if limit is None else tr("at most {rate:rate}", rate=limit, units=units),
            "" if fastest is None else units.text("rate", fastest, 0),
            finding.heating,
        ),
    )


def chart_deviations(chart: Chart, line: str, units: Units) -> list[str]:
    """A sentence for each limit of the line that was not kept, or can't be judged."""
    finding = chart.finding(line)
    if finding is None:
        return [tr("The chart was not judged for this line. Attach it again.")]
    said = []
    for what, specified, actual, judgement in checks(finding, units):
        if judgement == "not_kept":
            said.append(
                tr("{what} not kept: {actual} against {specified}.", what=what, actual=actual, specified=specified)
            )
        elif judgement == "not_judged":
            said.append(tr("{what} can't be judged from the chart.", what=what))
    return said


def chart_summary(record: Record, line: str) -> str:
    """Empty with no chart."""
    if not record.recording:
        return ""
    finding = record.recording.finding(line)
    if finding and "not_kept" in finding.judgements:
        return tr("Chart: not kept")
    if not finding or "not_judged" in finding.judgements or _is_outdated(record, record.recording):
        return tr("Chart: can't be judged")
    return tr("Chart: kept")


def _is_outdated(record: Record, chart: Chart) -> bool:
    return (chart.begin, chart.at(chart.seconds)) != (record.charge.loaded, record.charge.end)


def chart_notes(record: Record) -> list[str]:
    """What a reader must know to trust the chart."""
    return list(_notes(record, record.recording)) if record.recording else []


def _notes(record: Record, chart: Chart) -> Iterator[str]:
    if _is_outdated(record, chart):
        yield tr("The charge's times have been corrected since the chart was cut to them. Attach it again.")
    if chart.covered:
        first, last = map(chart.at, chart.covered)
        yield tr(
            "The chart does not cover the whole charge: it runs from {first:dated} to {last:dated}.",
            first=first,
            last=last,
        )
    yield from gap_notes(chart.gaps, chart.at)
    rates = (one for one in chart.findings if one.heating == "kept")
    if any((one.heating_c_per_h or 0) >= (one.heating_max_c_per_h or 0) + 0.5 for one in rates):
        yield tr("A heating rate that is above its limit by no more than the allowance for noise counts as kept.")
    if chart.undated:
        yield tr("The file has no dates. It is taken to be of this charge.")
    if chart.shift_s > 0:
        yield tr("The recorder's times were moved {by:hours} later.", by=chart.shift_s / 3600)
    elif chart.shift_s:
        yield tr("The recorder's times were moved {by:hours} earlier.", by=-chart.shift_s / 3600)
    if chart.left_out:
        yield tr("Channels that were left out: {names:list}.", names=chart.left_out)


def gap_notes(gaps: Iterable[Gap], at: Callable[[float], datetime | str]) -> Iterator[str]:
    for gap in gaps:
        begin, end = (tr("{at:dated}", at=m) if isinstance(m, datetime) else m for m in map(at, (gap.begin, gap.end)))
        if gap.channel:
            said = tr(
                "{channel} was open or over range from {begin} to {end}.", channel=gap.channel, begin=begin, end=end
            )
        else:
            said = tr("There is a gap in the readings from {begin} to {end}.", begin=begin, end=end)
        more = trn("It happened {count:,} more time.", "It happened {count:,} more times.", gap.times - 1)
        yield sentences(said, more if gap.times > 1 else "")


def survey_text(record: Record) -> str:
    """Empty for a furnace that had no survey date."""
    survey = record.charge.survey
    if survey is None:
        return ""
    if survey.valid_until is None:
        return tr("{day:dated}", day=survey.day)
    if survey_lapsed(record):
        return tr("{day:dated}, lapsed after {until:dated}", day=survey.day, until=survey.valid_until)
    return tr("{day:dated}, valid until {until:dated}", day=survey.day, until=survey.valid_until)


def survey_lapsed(record: Record) -> bool:
    return bool(record.charge.survey and record.charge.survey.lapsed_on(record.charge.end.date()))
