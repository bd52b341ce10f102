"""A record's corrections in words."""

from collections.abc import Sequence

from htcp_engine.model.columns import COLUMNS, Cell, from_iso
from htcp_engine.model.record import Change, Correction
from htcp_engine.model.words import word_name, yes_or_no
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import Units, dated, number

_TIMES = ("in", "start", "out", "at_temperature")


def reason_for(correction: Correction) -> str:
    if correction.through == "undo":
        return tr("Undo, after the record was saved or printed")
    if correction.through == "backup":
        return tr("A backup was restored")
    return correction.why or tr("Entered later")


def name_of(change: Change) -> str:
    names = {
        "state": tr("The charge"),
        "set_point_c": tr("Set point"),
        "in": trc("of the furnace", "In"),
        "start": tr("Programme started"),
        "out": trc("of the furnace", "Out"),
        "at_temperature": tr("At temperature"),
        "chart": tr("Chart number"),
        "recording": tr("Chart"),
        "note": tr("Note"),
        "tested_by": tr("Tested by"),
        "loaded_by": tr("Loaded by"),
        "unloaded_by": tr("Unloaded by"),
        "checked_by": tr("Checked by"),
        "transfer_s": tr("Quench transfer time (s)"),
        "bath_c": tr("Bath temperature"),
        "deviations": tr("Deviations"),
        "loaded": tr("Loaded"),
        "passed": tr("Passed"),
        "awaiting": tr("Awaiting test"),
        "retreat": tr("Re-treat"),
        "scrapped": tr("Scrapped"),
        "again_from": tr("Re-treat from"),
        "hardness": tr("Hardness"),
        "limits": tr("Hardness limits"),
        "concession": tr("Concession"),
        "heat_no": tr("Heat no."),
        "customer_order": tr("Customer's order"),
        "bars": tr("Test bars"),
        "bar_results": tr("Results of the test bars"),
        "bar_report": tr("Test report"),
    }
    return names.get(change.field, change.field)


def values_of(change: Change, units: Units) -> tuple[str, str]:
    """The old one and the new one. A blank is a dash."""
    return _value(change.field, change.old, units) or "–", _value(change.field, change.new, units) or "–"


def order_changes(changes: Sequence[Change], units: Units) -> str:
    """Of the order's own columns."""

    def shown(name: str, cell: Cell) -> str:
        if isinstance(cell, str):
            return word_name(name, cell) or "–"
        if isinstance(cell, bool):
            return yes_or_no(cell)
        return units.text(measure, cell) if (measure := COLUMNS[name].measure) else number(cell)

    each = (
        tr("{name}: {value}", name=COLUMNS[c.field].label, value=f"{shown(c.field, c.old)} → {shown(c.field, c.new)}")
        for c in changes
        if c.field in COLUMNS
    )
    return tr("The order was changed after this charge was released. {changes}.", changes="; ".join(each))


def _value(field: str, value: Cell, units: Units) -> str:
    if not isinstance(value, str):
        return units.temperature(value) if field.endswith("_c") else number(value)
    if field in _TIMES and value:
        return dated(from_iso(value))
    if field in ("state", "bars"):
        words = {"done": tr("Ran to its end"), "aborted": tr("Aborted"), "passed": tr("Passed"), "failed": tr("Failed")}
        return words.get(value, value)
    return value
