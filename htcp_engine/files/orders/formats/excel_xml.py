"""Excel 2003's XML workbooks, which ERP systems often save under the name of an xls file."""

import io
from collections.abc import Callable
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, iterparse

from htcp_engine.files.orders.formats.number_format import reader_for
from htcp_engine.files.orders.sheet import EPOCH_1900, MOST_COLUMNS, NO_RESULT, Raw, Sheet, cleaned, error_value

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{NAMESPACE}}}"
_DAY_OF_TIMES = datetime(1899, 12, 31)  # a time of day is written as a moment on this day

Formats = dict[str, Callable[[float], Raw]]


def read_excel_xml(text: str) -> list[Sheet]:
    sheets: list[Sheet] = []
    sheet, index = Sheet(""), -1
    merges: list[tuple[int, int, int]] = []
    formats: Formats = {}
    for _, element in iterparse(io.StringIO(text.lstrip())):
        if element.tag == f"{_SS}Style" and (written := element.find(f"{_SS}NumberFormat")) is not None:
            code = written.get(f"{_SS}Format", "")
            if "0" in code:  # the others are names, such as "Standard", and a date says itself that it is one
                formats[element.get(f"{_SS}ID", "")] = reader_for(code, EPOCH_1900)
        elif element.tag == f"{_SS}Row":
            index = _place(element, index)
            sheet.put(index, _row(element, index, formats, merges))
            if element.get(f"{_SS}Hidden") == "1":
                sheet.hidden_rows.add(index)
            index += int(element.get(f"{_SS}Span", 0))
            element.clear()
        elif element.tag == f"{_SS}Worksheet":
            sheets.append(sheet.finished(element.get(f"{_SS}Name", ""), merges))
            sheet, index, merges = Sheet(""), -1, []
    return sheets


def _place(element: Element, before: int) -> int:
    return max(int(element.get(f"{_SS}Index", 0)) - 1, before + 1)


def _row(element: Element, index: int, formats: Formats, merges: list[tuple[int, int, int]]) -> list[Raw]:
    row: list[Raw] = []
    column = -1
    for cell in element.iterfind(f"{_SS}Cell"):
        column = _place(cell, column)
        if (value := _value(cell, formats)) is not None:
            row += [*[None] * (min(column, MOST_COLUMNS) - len(row)), value]
        if below := int(cell.get(f"{_SS}MergeDown", 0)):
            merges.append((index, index + below, column))
        column += int(cell.get(f"{_SS}MergeAcross", 0))
    return row


def _value(cell: Element, formats: Formats) -> Raw:
    if (data := cell.find(f"{_SS}Data")) is None:
        return NO_RESULT if cell.get(f"{_SS}Formula") else None
    kind, text = data.get(f"{_SS}Type"), cleaned("".join(data.itertext()))
    if text is None:
        return None
    if kind == "Number":
        return formats.get(cell.get(f"{_SS}StyleID", ""), float)(float(text))
    if kind == "DateTime":
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
        return moment - _DAY_OF_TIMES if moment - _DAY_OF_TIMES < timedelta(days=59) else moment
    return error_value(text) if kind == "Error" else text == "1" if kind == "Boolean" else text
