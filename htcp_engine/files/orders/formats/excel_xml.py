"""Excel 2003's XML workbooks, which ERP systems often save under the name of an xls file."""

import io
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse

from htcp_engine.files.orders.formats.marks import STRUCK_BY_RULE, Marked, Struck, from_runs, put_marked
from htcp_engine.files.orders.formats.number_format import Reader, reader_for
from htcp_engine.files.orders.sheet import EPOCH_1900, MOST_COLUMNS, NO_RESULT, Raw, Sheet, error_value
from htcp_engine.text.translation import tr

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS, _EXCEL = f"{{{NAMESPACE}}}", "{urn:schemas-microsoft-com:office:excel}"
_DAY_OF_TIMES = datetime(1899, 12, 31)  # a time of day is written as a moment on this day


class _Style(NamedTuple):
    reader: Reader = float
    struck: bool = False


def read_excel_xml(text: str) -> list[Sheet]:
    sheets: list[Sheet] = []
    styles: dict[str, _Style] = {}
    table = _Table(styles)
    for _, element in iterparse(io.StringIO(text.lstrip())):
        if element.tag == f"{_SS}Row":
            table.add_row(element)
            element.clear()
        elif element.tag == f"{_SS}Style":
            styles[element.get(f"{_SS}ID", "")] = _style(element, styles.get(element.get(f"{_SS}Parent", ""), _Style()))
        elif element.tag == f"{_SS}Column":
            table.add_column(element)
        elif element.tag == f"{_EXCEL}Visible":
            table.sheet.hidden = "Hidden" in (element.text or "")
        elif element.tag == f"{_EXCEL}Format" and "text-line-through:single" in element.get("Style", ""):
            table.sheet.note(tr(STRUCK_BY_RULE))
        elif element.tag == f"{_SS}Worksheet":
            sheets.append(table.sheet.finished(element.get(f"{_SS}Name", ""), table.merges))
            table = _Table(styles)
    return sheets


def _style(element: Element, parent: _Style) -> _Style:
    reader, struck = parent
    if (written := element.find(f"{_SS}NumberFormat")) is not None:
        code = written.get(f"{_SS}Format", "")
        # The others are names, such as "Standard", and a date says itself that it is one.
        reader = reader_for(code, EPOCH_1900) if "0" in code or "#" in code else float
    if (font := element.find(f"{_SS}Font")) is not None:
        struck = font.get(f"{_SS}StrikeThrough", str(int(struck))) == "1"
    return _Style(reader, struck)


class _Table:
    def __init__(self, styles: dict[str, _Style]) -> None:
        self.sheet = Sheet("")
        self.merges: list[tuple[int, int, int]] = []
        self._styles, self._index, self._column = styles, -1, -1
        self._column_styles: dict[int, str] = {}

    def add_column(self, element: Element) -> None:
        first = _place(element, self._column)
        self._column = first + int(element.get(f"{_SS}Span", 0))
        columns = range(first, min(self._column + 1, MOST_COLUMNS))
        self._column_styles |= dict.fromkeys(columns, element.get(f"{_SS}StyleID", ""))
        if element.get(f"{_SS}Hidden") == "1" or element.get(f"{_SS}Width") == "0":
            self.sheet.hidden_columns.update(columns)

    def add_row(self, element: Element) -> None:
        index = _place(element, self._index)
        row: list[Marked] = []
        column = -1
        for cell in element.iterfind(f"{_SS}Cell"):
            column = _place(cell, column)
            style = cell.get(f"{_SS}StyleID") or element.get(f"{_SS}StyleID") or self._column_styles.get(column, "")
            if (value := _cell(cell, self._styles.get(style, _Style()))) is not None:
                row += [*[None] * (min(column, MOST_COLUMNS) - len(row)), value]
            if below := int(cell.get(f"{_SS}MergeDown", 0)):
                self.merges.append((index, index + below, column))
            column += int(cell.get(f"{_SS}MergeAcross", 0))
        put_marked(self.sheet, index, row)
        if element.get(f"{_SS}Hidden") == "1":
            self.sheet.hidden_rows.add(index)
        self._index = index + int(element.get(f"{_SS}Span", 0))


def _place(element: Element, before: int) -> int:
    return max(int(element.get(f"{_SS}Index", 0)) - 1, before + 1)


def _cell(cell: Element, style: _Style) -> Marked:
    if (data := cell.find(f"{_SS}Data")) is None:
        return NO_RESULT if cell.get(f"{_SS}Formula") else None
    # Text in several fonts says itself which runs are struck out.
    text = from_runs(_runs(data, style.struck and data.find(".//{*}S") is None))
    kind = data.get(f"{_SS}Type", "")
    if isinstance(text, Struck):
        return text if text.left_out else Struck(_value(text.value, kind, style.reader))
    return _value(text, kind, style.reader)


def _runs(element: Element, struck: bool) -> Iterator[tuple[str, bool]]:
    struck = struck or element.tag.endswith("}S")
    yield element.text or "", struck
    for child in element:
        yield from _runs(child, struck)
        yield child.tail or "", struck


def _value(text: Raw, kind: str, reader: Reader) -> Raw:
    if not isinstance(text, str):
        return text
    if kind == "Number":
        return reader(float(text))
    if kind == "DateTime":
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
        return moment - _DAY_OF_TIMES if timedelta() <= moment - _DAY_OF_TIMES < timedelta(days=59) else moment
    return error_value(text) if kind == "Error" else text == "1" if kind == "Boolean" else text
