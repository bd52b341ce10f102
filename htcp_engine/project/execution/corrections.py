"""What differs between two versions of a record, so that a correction can keep the old values."""

from collections.abc import Iterator
from datetime import datetime

from msgspec.structs import asdict, replace

from htcp_engine.errors import InputError
from htcp_engine.model.chart import Chart
from htcp_engine.model.columns import Cell, to_iso
from htcp_engine.model.record import Change, Correction, Outcome, Record
from htcp_engine.text.translation import tr

_OF_A_LINE = (
    *("loaded", "passed", "awaiting", "retreat", "scrapped", "again_from", "hardness", "concession", "note"),
    *("heat_no", "customer_order"),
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
    """Filling in a blank needs none. Nor does the verdict on pieces that awaited their test, or holding some up."""
    tested = {
        before.id
        for before, after in zip(old.outcomes, new.outcomes, strict=False)
        if after.retreat >= before.retreat and after.scrapped >= before.scrapped
        if after.passed >= before.passed or after.going_on == before.going_on
        if after.settled == before.settled
    }
    return any(
        change.old != "" and not (change.of in tested and change.field in _VERDICTS)
        for change in changes_between(old, new)
    )


def with_correction(old: Record, new: Record, by: str, at: datetime, why: str) -> Record:
    """`new`, with all earlier corrections of `old` and one more. What was specified stays as it was."""
    then = dict(_as_specified(old))
    if any(then.get(name, specified) != specified for name, specified in _as_specified(new)):
        raise InputError(tr("What was specified at the time can't be corrected."))
    if not (changes := changes_between(old, new)):
        return replace(new, corrections=old.corrections)
    if not by.strip():
        raise InputError(tr("Give your name or initials: the record shows who changed it."))
    if not why.strip() and needs_reason(old, new):
        raise InputError(tr("Give the reason for the correction: the record shows it, with the old values."))
    correction = Correction(by=by.strip(), at=stamp(at), why=why.strip(), changes=changes)
    return replace(new, corrections=(*old.corrections, correction))


def stamp(moment: datetime) -> str:
    """What the wall clock shows, in ISO form."""
    return moment.isoformat()[: len("2027-01-04T06:00")]


def _as_specified(record: Record) -> Iterator[tuple[str, object]]:
    """For the charge, and by line."""
    charge = record.charge
    yield "", (charge.furnace, charge.set_point_c, record.treatment, record.cooling, record.hold_h, record.minutes)
    for one in record.outcomes:
        yield one.id, (one.specified, one.changed, one.order, one.part, one.grade, one.customer, one.gap_max_h)


def _facts(record: Record) -> Iterator[tuple[tuple[str, str], Cell]]:
    """By the line or heat that they are of, and their name."""
    charge = record.charge
    facts: dict[str, Cell | datetime | None] = {"state": charge.state, "set_point_c": charge.set_point_c}
    facts |= {"in": charge.loaded, "start": charge.start, "out": charge.end, "chart": record.chart}
    facts |= {"note": record.note, "tested_by": record.tested_by, **asdict(charge.entries)}
    facts["recording"] = _recording(record.recording) if record.recording else ""
    for name, value in facts.items():
        if value is not None:
            yield ("", name), to_iso(value.replace(second=0, microsecond=0)) if isinstance(value, datetime) else value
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
    first, last = (stamp(chart.at(at - chart.shift_s)).replace("T", " ") for at in (0, chart.seconds))
    return f"{files}; {channels}; {first} – {last}"


def _line_facts(outcome: Outcome) -> Iterator[tuple[tuple[str, str], Cell]]:
    for name in _OF_A_LINE:
        yield (outcome.id, name), getattr(outcome, name)
    yield (outcome.id, "limits"), outcome.limits
