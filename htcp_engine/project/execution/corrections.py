"""What differs between two versions of a record, so that a correction can keep the old values."""

from collections.abc import Iterator
from datetime import datetime

from msgspec.structs import asdict, replace

from htcp_engine.errors import InputError
from htcp_engine.model.chart import Chart
from htcp_engine.model.columns import Cell, to_iso
from htcp_engine.model.record import Change, Correction, Outcome, Record
from htcp_engine.text.translation import tr

_OF_THE_CHARGE = ("state", "furnace", "set_point_c")
_OF_A_LINE = (
    *("loaded", "passed", "awaiting", "retreat", "scrapped", "again_from", "hardness", "concession", "note"),
    *("heat_no", "customer_order", "part", "grade", "customer"),
)
_VERDICTS = ("passed", "awaiting", "retreat", "scrapped")


def changes_between(old: Record, new: Record) -> tuple[Change, ...]:
    was, now = dict(_facts(old)), dict(_facts(new))
    lines = {outcome.id for outcome in (*old.outcomes, *new.outcomes)}
    changes = []
    for key in was | now:
        of, name = key
        blank = 0 if of in lines and name in ("loaded", *_VERDICTS) else ""
        if was.get(key, blank) != now.get(key, blank):
            changes.append(Change(name, was.get(key, blank), now.get(key, blank), of))
    return tuple(changes)


def needs_reason(old: Record, new: Record) -> bool:
    """Filling in a blank needs none. Nor does the verdict on pieces that awaited their test."""
    tested = {
        before.id
        for before, after in zip(old.outcomes, new.outcomes, strict=False)
        if after.passed >= before.passed and after.retreat >= before.retreat and after.scrapped >= before.scrapped
        if after.settled == before.settled
    }
    return any(
        change.old != "" and not (change.of in tested and change.field in _VERDICTS)
        for change in changes_between(old, new)
    )


def with_correction(old: Record, new: Record, by: str, at: datetime, why: str) -> Record:
    """`new`, with all earlier corrections of `old` and one more. What was specified stays as it was."""
    specified = {outcome.id: outcome.specified for outcome in old.outcomes}
    if any(specified.get(outcome.id, outcome.specified) != outcome.specified for outcome in new.outcomes):
        raise InputError(tr("What was specified at the time can't be corrected."))
    if not (changes := changes_between(old, new)):
        return replace(new, corrections=old.corrections)
    if not by.strip():
        raise InputError(tr("Give your name or initials: the record shows who changed it."))
    if not why.strip() and needs_reason(old, new):
        raise InputError(tr("Give the reason for the correction: the record shows it, with the old values."))
    correction = Correction(by=by.strip(), at=to_iso(wall_time(at)), why=why.strip(), changes=changes)
    return replace(new, corrections=(*old.corrections, correction))


def wall_time(moment: datetime) -> datetime:
    return datetime(moment.year, moment.month, moment.day, moment.hour, moment.minute)


def _facts(record: Record) -> Iterator[tuple[tuple[str, str], Cell]]:
    """By the line or heat that they are of, and their name."""
    charge = record.charge
    facts = {name: getattr(charge, name) for name in _OF_THE_CHARGE}
    facts |= {"in": charge.loaded, "start": charge.start, "out": charge.end, "chart": record.chart}
    facts |= {"note": record.note, "tested_by": record.tested_by, **asdict(charge.entries)}
    facts["recording"] = _recording(record.recording) if record.recording else ""
    for name, value in facts.items():
        if value is not None:
            yield ("", name), to_iso(wall_time(value)) if isinstance(value, datetime) else value
    for outcome in record.outcomes:
        yield from _line_facts(outcome)
    for bar in record.bars:
        yield (bar.heat_no, "bars"), "passed" if bar.passed else "failed"
        yield (bar.heat_no, "bar_results"), bar.results
        yield (bar.heat_no, "bar_report"), bar.report


def _recording(chart: Chart) -> str:
    """All that the findings depend on: the files, the channels, and the times that it was cut to."""
    files = ", ".join(f"{original.name} ({original.sha256[:12]})" for original in chart.originals)
    channels = ", ".join(curve.channel for curve in chart.curves)
    first, last = (to_iso(wall_time(chart.at(at - chart.shift_s))).replace("T", " ") for at in (0, chart.seconds))
    return f"{files}; {channels}; {first} – {last}"


def _line_facts(outcome: Outcome) -> Iterator[tuple[tuple[str, str], Cell]]:
    for name in _OF_A_LINE:
        yield (outcome.id, name), getattr(outcome, name)
    yield (outcome.id, "limits"), outcome.limits
