"""What the rows above the readings say of each column: its name, its unit, and whether it is a Min or a Max."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from htcp_engine.files.orders.words import key
from htcp_engine.files.recorder.table import Table

_DEGREES = re.compile(
    r"(?:deg(?:rees?)?|grad|â?[^\w\s]|[oß])?[. _]*(?:(c)(?:elsius)?|(f)(?:ahrenheit)?|(k)(?:elvin)?)°?|(摄氏度)"
)
_OTHER_UNITS = re.compile(
    r"%.*|.*/.*|[mkuμ]?(v|a|w|wh|va|pa|bar|g|s|m|hz|n)|mpa|hpa|psi|torr|ppm|rpm|min|sec|h|hrs?|m3|l|t|counts?|pct"
)
_BRACKETS = re.compile(r"[(\[（【]([^()\[\]（）【】]*)[)\]）】]")
_LAST_WORD = re.compile(r"(?:\bin\b|[\s_/;,])*((?:°|deg\.?|grad) ?[CFK]|%\w*)$", re.IGNORECASE)
_WITHIN = re.compile(r"[\s,]*(° ?[CF])(?=\s*[(\[,;]|\s\w)")
_RINGS = re.compile("Â?[°ºﾟ˚]")
_EXTREME = re.compile(r"(?<![^\W\d_])(min|max)(?:imum)?(?![^\W\d_])\.?|(最小)值?|(最大)值?", re.IGNORECASE)
_STATISTICS = {"min", "max", "minimum", "maximum", "avg", "ave", "average", "smp", "inst", "最小", "最大"}
# The first cell of Yokogawa's rows, and of its viewers'.
_LABELS = {
    "address": ("ch", "chno", "channel", "chtag"),
    "name": ("tag", "tagcomment", "tagname", "tagno", "tagid"),
    "unit": ("unit",),
}


class Heading(NamedTuple):
    name: str
    unit: str = ""
    extreme: str = ""  # "min" or "max"
    address: str = ""


def degrees(unit: str) -> str:
    """C, F or K, however the sign has come through. Empty for any other unit."""
    unit = _RINGS.sub("°", unit.replace("ß", "°"))
    found = _DEGREES.fullmatch(unicodedata.normalize("NFKC", unit).strip("()[] ").lower())
    return "CFKC"[found.lastindex - 1] if found and found.lastindex else ""


def is_unit(text: str) -> bool:
    return bool(degrees(text) or _OTHER_UNITS.fullmatch(text.strip("()[] ").lower()))


def headings_of(table: Table) -> list[Heading]:
    width = table.width
    rows = [[*(cell if cell.strip("-=_") else "" for cell in row), *[""] * width][:width] for row in table.above]
    while rows and sum(map(bool, rows[-1])) < 2:
        rows.pop()
    values = range(len(table.shape) if table.shape[0] != "text" else 1, width)
    blank = [""] * width
    extremes = next((row for row in rows[:-4:-1] if _is_statistics(row)), blank)
    if labelled := _labelled(rows):
        addresses, names, units = labelled
    else:
        rows = [row for row in rows if row is not extremes]
        units = rows.pop() if len(rows) > 1 and _is_units(rows[-1], rows[-2], values) else blank
        addresses, names = blank, rows[-1] if rows else blank
    headings: list[Heading] = []
    for address, name, unit, extreme in zip(addresses, names, units, extremes, strict=True):
        heading = _heading(name or address, unit.strip("()[] "), _extreme(extreme), address)
        if key(extreme) in ("avg", "ave", "average") and any(map(_extreme, extremes)) and headings:
            sensor = heading if heading.name else headings[-1]
            heading = sensor._replace(name=f"{sensor.name} {extreme}", extreme="")
        if not heading.name and heading.extreme and headings:  # one heading, merged over both columns
            heading = headings[-1]._replace(extreme=heading.extreme)
        headings.append(heading)
    return _with_signal_names(headings, table.above)


def without_extreme(heading: Heading) -> Heading:
    """Load 1 Max is the Max of Load 1."""
    if heading.extreme or not (extreme := _extreme(heading.name)):
        return heading
    return heading._replace(name=_tidy(_EXTREME.sub("", heading.name)), extreme=extreme)


def _extreme(text: str) -> str:
    found = _EXTREME.search(text)
    return "" if not found else found[1].lower() if found[1] else "min" if found[2] else "max"


def _is_statistics(row: list[str]) -> bool:
    cells = [key(cell) for cell in row]
    return ("min" in cells and "max" in cells) or sum(cell in _STATISTICS for cell in cells) > max(1, len(cells) / 2)


def _is_units(row: list[str], above: list[str], values: Sequence[int]) -> bool:
    cells = [row[column] for column in values if row[column]]
    if not cells or sum(bool(above[column]) for column in values) < len(cells) / 2:
        return False
    return any(len(cell) > 1 and degrees(cell) for cell in cells) or sum(map(is_unit, cells)) > len(cells) * 2 / 3


def _labelled(rows: list[list[str]]) -> tuple[list[str], list[str], list[str]] | None:
    """Addresses, names and units, where each row says in its first cell which it is."""
    found: dict[str, list[str]] = {}
    for row in rows[-10:]:
        first = next((column for column, cell in enumerate(row) if cell), 0)
        for role, labels in _LABELS.items():
            if key(row[first]) in labels and any(row[first + 1 :]):
                cells = [*[""] * (first + 1), *row[first + 1 :]]
                # A tag says more than its number does.
                pair = (cells, found.get(role, cells))[:: -1 if key(row[first]) in ("tagno", "tagid") else 1]
                found[role] = [one or other for one, other in zip(*pair, strict=True)]
    if "unit" not in found or len(found) < 2:
        return None
    blank = [""] * len(found["unit"])
    addresses, names = found.get("address", blank), found.get("name", blank)
    if key(rows[-1][0]) in ("date", "time"):  # a viewer names the columns of the time in a last row
        first = next((column for column, address in enumerate(addresses) if address), 0)
        names = [*rows[-1][:first], *names[first:]]
    return addresses, names, found["unit"]


def _heading(text: str, unit: str, extreme: str, address: str) -> Heading:
    text = _RINGS.sub("°", text)
    stated = [found for found in _BRACKETS.finditer(text) if is_unit(found[1])]
    stated.sort(key=lambda found: (not degrees(found[1]), len(found[1]) == 1))
    text = text.replace("℃", "°C").replace("℉", "°F") if not stated else text
    last = _WITHIN.search(text) if not stated or not degrees(stated[0][1]) else None
    last = _LAST_WORD.search(text) or last
    if found := (last if last and degrees(last[1]) else next(iter(stated), last)):
        text, unit = text[: found.start()] + text[found.end() :], unit or found[1]
    return Heading(_tidy(text), unit, extreme, address)


def _tidy(name: str) -> str:
    return " ".join(re.sub(r"\(\s*\)|\[\s*\]", "", name).split()).strip("_-:,;/ ")


def _with_signal_names(headings: list[Heading], above: list[list[str]]) -> list[Heading]:
    """Graphtec lists its channels, with the names that the shop gave them, above the readings."""
    top = next((n for n, row in enumerate(above) if len(row) > 2 and key(row[1]) in ("signalname", "信号名")), None)
    if top is None:
        return headings
    listed = {row[0]: row for row in reversed(above[top + 1 :]) if len(row) > 2 and re.fullmatch(r"CH\d+", row[0])}

    def named(heading: Heading) -> Heading:
        if not (row := listed.get(heading.name)):
            return heading
        unit = heading.unit or next((cell.strip("[]") for cell in row[:1:-1] if len(cell) > 1 and is_unit(cell)), "")
        return Heading(row[1] if key(row[1]) not in ("", key(row[0])) else row[0], unit, heading.extreme, row[0])

    return [named(heading) for heading in headings]
