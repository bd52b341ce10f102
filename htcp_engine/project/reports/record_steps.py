"""One step of an order in words: what was specified, beside what the sheet said and what was done."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from msgspec.structs import replace

from htcp_engine.model.hardness import findings
from htcp_engine.model.record import Outcome, Record, Specified
from htcp_engine.model.words import cooling_name
from htcp_engine.project.execution.inspection import bars_waived, failure, lacks_bars, objection
from htcp_engine.project.reports.chart_findings import chart_deviations, checks, survey_lapsed, survey_text
from htcp_engine.project.reports.history import HistoryEntry, bars_by_heat, deviations, gaps_before
from htcp_engine.project.reports.record_changes import order_changes
from htcp_engine.rules.routes import HOUR
from htcp_engine.rules.spec import EPS
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import Units, dated, duration, listed, number, sentences


class Compared(NamedTuple):
    what: str
    specified: str = ""
    sheet: str = ""
    actual: str = ""
    result: str = ""


def procedure_text(procedure: str, revision: str) -> str:
    return tr("{procedure} rev. {revision}", procedure=procedure, revision=revision).strip() if revision else procedure


def furnace_text(record: Record) -> str:
    then, now = record.furnace_then, record.charge.furnace
    return tr("{then} (now {now})", then=then, now=now) if then else now


def comparison(history: tuple[Record, ...], entry: HistoryEntry, units: Units) -> list[Compared]:
    """Only a chart or an entry is actual. What the sheet said is never passed off as measured."""
    record, outcome = entry
    tests = list(_tests(record, outcome))
    lacking = [tr("Test bars, heat {heat}", heat=heat) for heat in _without_bars(history, entry)]
    result = ""
    if lacks_bars(record, outcome):
        lacking = lacking or [tr("Test bars")]
        result = tr("Concession") if bars_waived(record, outcome) else tr("Not tested")
    none = tr("none recorded with this charge")
    tests += (Compared(what, _bars_asked(outcome), "", none, result) for what in lacking)
    return [*_cycle(record, outcome, units), *_wait(history, entry), *tests, _pieces(outcome)]


def step_facts(record: Record, outcome: Outcome) -> list[str]:
    charge, entries, asked = record.charge, record.charge.entries, outcome.specified
    as_on_sheet = charge.planned == (charge.loaded, charge.start, charge.end)
    facts = (
        (tr("Procedure"), asked and procedure_text(asked.procedure, asked.procedure_revision)),
        (trc("of the furnace", "In"), _signed(charge.loaded, entries.loaded_by)),
        (tr("Programme started"), charge.start != charge.loaded and dated(charge.start)),
        (tr("At temperature"), entries.at_temperature and dated(entries.at_temperature)),
        (trc("of the furnace", "Out"), _signed(charge.end, entries.unloaded_by)),
        (tr("Times"), as_on_sheet and tr("as on the load sheet")),
        (tr("Checked by"), entries.checked_by),
        (tr("Tested by"), record.tested_by),
        (tr("Chart"), record.chart or (not record.recording and tr("none recorded"))),
        (tr("Furnace survey"), survey_text(record) or tr("none recorded")),
        (tr("Re-treatment of"), outcome.retreats),
        (tr("Treated again as"), listed(outcome.again_as[:1])),
    )
    return [tr("{name}: {value}", name=name, value=value) for name, value in facts if value]


def step_deviations(history: tuple[Record, ...], entry: HistoryEntry, units: Units) -> list[str]:
    """Those that follow from the facts. What the operator wrote is in the charge's entries."""
    record, outcome = entry
    said = [deviation.text for deviation in deviations(history, entry)]
    if outcome.changed:
        said.append(order_changes(outcome.changed, units))
    if asked := outcome.specified:
        said += _sheet_against_specification(record, asked, units)
    if record.recording:
        said += chart_deviations(record.recording, outcome.id, units)
    elif _held_wrongly(record, asked):
        said.append(tr("By the times noted, the hold was {held:hours}: not as specified.", held=_hours_held(record)))
    if survey_lapsed(record):
        said.append(tr("The furnace's survey had lapsed."))
    for heat in _without_bars(history, entry):
        said += (
            tr("The test bars of heat {heat} that went with charge {number} failed.", heat=heat, number=charge)
            for charge, bar in bars_by_heat(history).get(heat, ())
            if not bar.passed
        )
    if bars_waived(record, outcome):
        said.append(tr("The order asks for test bars, and none are recorded."))
    record = replace(record, recording=None)  # its findings are told above
    if outcome.concession:
        granted = tr("Concession: {concession}.", concession=outcome.concession)
        said.append(sentences(objection(record, outcome), granted))
    elif cause := failure(record, outcome):
        said.append(cause)
    return said


def _signed(moment: datetime, by: str) -> str:
    return f"{dated(moment)} ({by})" if by else dated(moment)


def _sheet_against_specification(record: Record, asked: Specified, units: Units) -> Iterator[str]:
    point = record.charge.set_point_c
    if not (asked.temperature_min_c or point) - EPS <= point <= (asked.temperature_max_c or point) + EPS:
        yield tr("The set point, {point:temperature}, is outside the specified range.", point=point, units=units)
    if not _holds(asked, record.hold_h):
        yield tr("The hold of the load sheet, {hold:hours}, is not as specified.", hold=record.hold_h)


def _hours_held(record: Record) -> float | None:
    """By the operator's times. In a charge that cools in the furnace, the hold ends at a time that nobody notes."""
    reached = record.charge.entries.at_temperature
    return (record.charge.end - reached) / HOUR if reached and record.cooling != "furnace" else None


def _held_wrongly(record: Record, asked: Specified | None) -> bool:
    held = _hours_held(record)
    return held is not None and asked is not None and not _holds(asked, held)


def _holds(asked: Specified, hours: float) -> bool:
    return asked.hold_h - EPS <= hours <= (asked.hold_max_h or hours) + EPS


def _cycle(record: Record, outcome: Outcome, units: Units) -> Iterator[Compared]:
    asked, entries = outcome.specified, record.charge.entries
    soak = band = heating = ("", "")
    if (held := _hours_held(record)) is not None:
        soak = (
            tr("{held:hours}, as noted", held=held),
            trc("a limit", "Not kept") if _held_wrongly(record, asked) else "",
        )
    if finding := record.recording and record.recording.finding(outcome.id):
        soak, band, heating = ((check.actual, check.result) for check in checks(finding, units))
    temperature = hold = fastest = tr("not recorded")
    if asked:
        temperature, hold = _temperature(asked, units), _span(asked.hold_h, asked.hold_max_h)
        fastest = _rate(asked.heating_max_c_per_h, units)
        if asked.load_max_c is not None:
            yield Compared(tr("Load below"), units.temperature(asked.load_max_c))
    if fastest or record.heating_c_per_h or heating[0]:
        rate = units.text("rate", record.heating_c_per_h, 1) if record.heating_c_per_h else ""
        yield Compared(tr("Heating rate"), fastest, rate, *heating)
    if asked and asked.preheat_c:
        preheat = tr("{hold:hours} at {at:temperature}", hold=asked.preheat_h or 0, at=asked.preheat_c, units=units)
        yield Compared(tr("Preheat"), preheat)
    yield Compared(tr("Temperature"), temperature, units.temperature(record.charge.set_point_c), *band)
    yield Compared(trc("time at temperature", "Hold"), hold, duration(record.hold_h), *soak)
    quench = (
        entries.transfer_s is not None and tr("transfer {seconds:number} s", seconds=entries.transfer_s),
        entries.bath_c is not None and tr("bath {bath:temperature}", bath=entries.bath_c, units=units),
    )
    cooling = (
        (cooling_name(record.cooling), _rate(asked.cooling_max_c_per_h, units)) if asked else (tr("not recorded"),)
    )
    yield Compared(
        tr("Cooling"), listed(filter(None, cooling)), cooling_name(record.cooling), listed(filter(None, quench))
    )


def _temperature(asked: Specified, units: Units) -> str:
    aim, low, high = units.temperature(asked.temperature_c), asked.temperature_min_c, asked.temperature_max_c
    if low is not None and high is not None:
        return f"{aim} ({units.band(low, high)})"
    if low is not None:
        return tr("{aim}, at least {low:temperature}", aim=aim, low=low, units=units)
    return aim if high is None else tr("{aim}, at most {high:temperature}", aim=aim, high=high, units=units)


def _rate(most: float | None, units: Units) -> str:
    return "" if most is None else tr("at most {rate:rate}", rate=most, units=units)


def _span(least: float, most: float | None) -> str:
    if most is None:
        return tr("at least {hold:hours}", hold=least) if least else ""
    if not least:
        return tr("at most {most:hours}", most=most)
    return tr("{least:hours} to {most:hours}", least=least, most=most)


def _wait(history: tuple[Record, ...], entry: HistoryEntry) -> Iterator[Compared]:
    outcome = entry.outcome
    least, most = outcome.specified.gap_min_h if outcome.specified else 0, outcome.gap_max_h
    if (least or most is not None) and (gaps := gaps_before(history, entry)):
        kept = min(gaps) >= least - EPS and (most is None or max(gaps) <= most + EPS)
        actual = "–".join(dict.fromkeys(duration(max(0, gap)) for gap in (min(gaps), max(gaps))))
        result = trc("a limit", "Kept") if kept else trc("a limit", "Not kept")
        yield Compared(tr("Since the step before"), _span(least, most), "", actual, result)


def _tests(record: Record, outcome: Outcome) -> Iterator[Compared]:
    if outcome.limits or outcome.hardness:
        limits = outcome.limits if outcome.specified else tr("not recorded")
        yield Compared(tr("Hardness"), limits, "", outcome.hardness, hardness_result(outcome))
    for bar in record.bars_of(outcome):
        report = bar.report and tr("report {number}", number=bar.report)
        what, result = tr("Test bars, heat {heat}", heat=bar.heat_no), tr("Passed") if bar.passed else tr("Failed")
        yield Compared(what, _bars_asked(outcome), "", listed(filter(None, (bar.results, report))), result)


def _bars_asked(outcome: Outcome) -> str:
    return trc("test bars", "required") if outcome.needs_bars else ""


def _without_bars(history: tuple[Record, ...], entry: HistoryEntry) -> list[str]:
    """On a last step, where test bars are required or recorded: its heats that have none in this charge."""
    record, outcome = entry
    tested = {bar.heat_no for bar in record.bars}
    if outcome.next_step or outcome.heat_no in tested or not (outcome.needs_bars or bars_by_heat(history)):
        return []
    return [heat for heat in outcome.heats if heat not in tested]


def hardness_result(outcome: Outcome) -> str:
    if not outcome.limits:
        return ""
    found = findings(outcome.limits, outcome.hardness)
    if "no reading" in found:
        return tr("Awaiting test") if outcome.awaiting else tr("Not tested")
    if "outside" in found:
        return trc("a limit", "Not kept")
    return trc("a limit", "Kept") if "within" in found else trc("a limit", "Can't be judged")


def _pieces(outcome: Outcome) -> Compared:
    fates = (
        outcome.passed and tr("{count:,} passed", count=outcome.passed),
        outcome.awaiting and tr("{count:,} awaiting test", count=outcome.awaiting),
        outcome.retreat and tr("{count:,} to re-treat", count=outcome.retreat),
        outcome.scrapped and tr("{count:,} scrapped", count=outcome.scrapped),
    )
    actual = listed(filter(None, (tr("{count:,} loaded", count=outcome.loaded), *fates)))
    result = tr("Concession") if outcome.concession and outcome.passed else ""
    return Compared(tr("Pieces"), "", number(outcome.planned), actual, result)
