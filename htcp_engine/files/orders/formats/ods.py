"""OpenDocument spreadsheets."""

import re
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from htcp_engine.files.orders.sheet import MOST_COLUMNS, NO_RESULT, Formatted, Raw, Sheet, cleaned, error_value

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_TIME = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][\d\s.,']*)([.,]\d+)?(E[+-]\d+)?")


def read_ods(archive: ZipFile) -> list[Sheet]:
    sheets: list[Sheet] = []
    sheet, index = Sheet(""), 0
    merges: list[tuple[int, int, int]] = []
    with archive.open("content.xml") as part:
        for _, element in iterparse(part):
            if element.tag == f"{_TABLE}table-row":
                row = _row(element, index, merges)
                repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                for at in range(index, index + repeats) if row else ():
                    sheet.put(at, list(row))
                if element.get(f"{_TABLE}visibility", "visible") != "visible":
                    sheet.hidden_rows.add(index)
                index += repeats
                element.clear()
            elif element.tag == f"{_TABLE}table":
                sheets.append(sheet.finished(element.get(f"{_TABLE}name", ""), merges))
                sheet, index, merges = Sheet(""), 0, []
    return sheets


def _row(element: Element, index: int, merges: list[tuple[int, int, int]]) -> list[Raw]:
    row: list[Raw] = []
    column = 0
    for cell in element:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if cell.tag == f"{_TABLE}table-cell" and (value := _value(cell)) is not None:
            if len(row) <= MOST_COLUMNS:
                row += [None] * min(column - len(row), MOST_COLUMNS) + [value] * min(repeats, MOST_COLUMNS + 1)
            if (rows := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                merges.append((index, index + rows - 1, column))
        column += repeats
    return row


def _value(cell: Element) -> Raw:
    kind, lines = cell.get(f"{_OFFICE}value-type"), cell.findall(f"{_TEXT}p")
    text = cleaned("\n".join(map(_text, lines)))
    if cell.get(_CALC_TYPE) == "error" or (cell.get(f"{_TABLE}formula") and text and text.startswith(("#", "Err:"))):
        return error_value(text or "#N/A")
    if kind in ("float", "percentage", "currency") and (written := cell.get(f"{_OFFICE}value")):
        if not text or _PLAIN_NUMBER.fullmatch(text):
            return float(written)
        return Formatted(float(written), text, re.split(r"\d", text)[-1].strip())
    if kind == "date" and (written := cell.get(f"{_OFFICE}date-value")):
        return datetime.fromisoformat(written).replace(tzinfo=None)
    if kind == "time" and (time := _TIME.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        return timedelta(hours=int(time[1]), minutes=int(time[2]), seconds=float(time[3]))
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if cell.get(f"{_TABLE}formula") and not lines and cell.get(f"{_OFFICE}string-value") is None:
        return NO_RESULT
    return text or cleaned(cell.get(f"{_OFFICE}string-value", ""))


def _text(element: Element) -> str:
    inner = "".join((_SPACES.get(child.tag) or _text(child)) + (child.tail or "") for child in element)
    return (element.text or "") + inner
