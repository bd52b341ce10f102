"""OpenDocument spreadsheets."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from htcp_engine.files.orders.formats.marks import STRUCK_BY_RULE, Marked, Struck, from_runs, put_marked, struck_if
from htcp_engine.files.orders.formats.number_format import as_shown, scaled
from htcp_engine.files.orders.formats.package import Package
from htcp_engine.files.orders.sheet import (
    CORNER_ROWS,
    MOST_COLUMNS,
    NO_RESULT,
    Formatted,
    Raw,
    Sheet,
    cleaned,
    error_value,
)
from htcp_engine.text.translation import tr

_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_TIME = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][\d\s.,']*)([.,]\d+)?(E[+-]\d+)?")
_STYLES = (f"{_STYLE}style", f"{_NUMBER}number-style")


def read_ods(package: Package) -> list[Sheet]:
    sheets: list[Sheet] = []
    styles = _Styles()
    for element in package.elements("styles.xml") if "styles.xml" in package else ():
        if element.tag in _STYLES:
            styles.add(element)
    table = _Table(styles)
    for element in package.elements("content.xml"):
        if element.tag == f"{_TABLE}table-row":
            table.add_row(element)
            element.clear()
        elif element.tag == f"{_TABLE}table-column":
            table.add_column(element)
        elif element.tag in _STYLES:
            styles.add(element)
        elif element.tag == f"{_TABLE}table":
            table.sheet.hidden = styles.hides_table(element.get(f"{_TABLE}style-name", ""))
            sheets.append(table.sheet.finished(element.get(f"{_TABLE}name", ""), table.merges))
            table = _Table(styles)
    return sheets


class _Styles:
    def __init__(self) -> None:
        self._styles: dict[tuple[str, str], Element] = {}  # by family and name
        self._cells: dict[str, tuple[bool, bool, tuple[float, str] | None]] = {}

    def add(self, style: Element) -> None:
        self._styles[style.get(f"{_STYLE}family", "number"), style.get(f"{_STYLE}name", "")] = style

    def hides_table(self, name: str) -> bool:
        found = (part.get(f"{_TABLE}display") for style in self._lineage("table", name) for part in style)
        return next(filter(None, found), "") == "false"

    def strikes(self, family: str, name: str) -> bool | None:
        """None where the style does not say."""
        for style in self._lineage(family, name):
            for part in style.iterfind(f"{_STYLE}text-properties"):
                if lines := [
                    line for way in ("style", "type") if (line := part.get(f"{_STYLE}text-line-through-{way}"))
                ]:
                    return "none" not in lines
        return None

    def of_cell(self, name: str) -> tuple[bool, bool, tuple[float, str] | None]:
        """Whether it is struck out, whether a condition may strike it, and what its format divides by, to what unit."""
        if name not in self._cells:
            lineage = list(self._lineage("table-cell", name))
            rules = (rule for style in lineage for rule in style.iterfind(f"{_STYLE}map"))
            by_rule = any(self.strikes("table-cell", rule.get(f"{_STYLE}apply-style-name", "")) for rule in rules)
            number = next(filter(None, (style.get(f"{_STYLE}data-style-name") for style in lineage)), "")
            self._cells[name] = bool(self.strikes("table-cell", name)), by_rule, self._scale(number)
        return self._cells[name]

    def _scale(self, name: str) -> tuple[float, str] | None:
        """Where a format has conditions, the cell's text tells which of them held."""
        style = self._styles.get(("number", name))
        if style is None or style.find(f"{_STYLE}map") is not None:
            return None
        factor = max((float(part.get(f"{_NUMBER}display-factor", 1)) for part in style), default=1)
        return (factor, "".join(part.text or "" for part in style.iterfind(f"{_NUMBER}text"))) if factor > 1 else None

    def _lineage(self, family: str, name: str) -> Iterator[Element]:
        for _ in self._styles:
            if (style := self._styles.get((family, name))) is None:
                return
            yield style
            name = style.get(f"{_STYLE}parent-style-name", "")


class _Table:
    def __init__(self, styles: _Styles) -> None:
        self.sheet = Sheet("")
        self.merges: list[tuple[int, int, int]] = []
        self._styles, self._index = styles, 0
        self._column_styles: dict[int, str] = {}

    def add_column(self, element: Element) -> None:
        first = len(self._column_styles)
        columns = range(first, min(first + int(element.get(f"{_TABLE}number-columns-repeated", 1)), MOST_COLUMNS))
        self._column_styles |= dict.fromkeys(columns, element.get(f"{_TABLE}default-cell-style-name", ""))
        if element.get(f"{_TABLE}visibility", "visible") != "visible":
            self.sheet.hidden_columns.update(columns)

    def add_row(self, element: Element) -> None:
        row, repeats = self._row(element), int(element.get(f"{_TABLE}number-rows-repeated", 1))
        for at in range(self._index, self._index + repeats) if row else ():
            put_marked(self.sheet, at, row)
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                self.sheet.hidden_rows.add(at)
            if self.sheet.too_large and at >= CORNER_ROWS:
                break
        self._index += repeats

    def _row(self, element: Element) -> list[Marked]:
        row: list[Marked] = []
        column, row_style = 0, element.get(f"{_TABLE}default-cell-style-name")
        for cell in element:
            repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            if cell.tag == f"{_TABLE}table-cell" and (len(cell) or cell.attrib) and len(row) <= MOST_COLUMNS:
                own = cell.get(f"{_TABLE}style-name") or row_style
                for at in range(column, column + min(repeats, MOST_COLUMNS + 1)):
                    if (value := self._cell(cell, own or self._column_styles.get(at, ""))) is None:
                        break
                    row += [*[None] * (min(at, MOST_COLUMNS) - len(row)), value]
                if (rows := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                    self.merges.append((self._index, self._index + rows - 1, column))
            column += repeats
        return row

    def _cell(self, cell: Element, style: str) -> Marked:
        struck, by_rule, scale = self._styles.of_cell(style)
        if by_rule:
            self.sheet.note(tr(STRUCK_BY_RULE))
        lines = cell.findall(f"{_TEXT}p")
        text = from_runs(run for line in lines for run in (*self._runs(line, struck), ("\n", False)))
        if not isinstance(text, Struck):
            return struck_if(struck and text is None, _value(cell, text, bool(lines), scale))
        return text if text.left_out else struck_if(True, _value(cell, text.value, True, scale))

    def _runs(self, element: Element, struck: bool) -> Iterator[tuple[str, bool]]:
        if name := element.get(f"{_TEXT}style-name"):
            own = self._styles.strikes("paragraph" if element.tag == f"{_TEXT}p" else "text", name)
            struck = struck if own is None else own
        yield _SPACES.get(element.tag) or element.text or "", struck
        for child in element:
            yield from self._runs(child, struck)
            yield child.tail or "", struck


def _value(cell: Element, written_text: Raw, has_lines: bool, scale: tuple[float, str] | None) -> Raw:
    kind, text = cell.get(f"{_OFFICE}value-type"), written_text if isinstance(written_text, str) else ""
    if cell.get(_CALC_TYPE) == "error" or (cell.get(f"{_TABLE}formula") and text.startswith(("#", "Err:"))):
        return error_value(text or "#N/A")
    if kind in ("float", "percentage", "currency") and (written := cell.get(f"{_OFFICE}value")):
        if scale:
            return scaled(float(written), *scale)
        if not text or _PLAIN_NUMBER.fullmatch(text):
            return float(written)
        figure = as_shown(float(written), text)
        return Formatted(float(written), text, re.split(r"\d", text)[-1].strip()) if figure is None else figure
    if kind == "date" and (written := cell.get(f"{_OFFICE}date-value")):
        return datetime.fromisoformat(written).replace(tzinfo=None)
    if kind == "time" and (time := _TIME.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        return timedelta(hours=int(time[1]), minutes=int(time[2]), seconds=float(time[3]))
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if cell.get(f"{_TABLE}formula") and not has_lines and cell.get(f"{_OFFICE}string-value") is None:
        return NO_RESULT
    return text or cleaned(cell.get(f"{_OFFICE}string-value", ""))
