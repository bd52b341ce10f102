"""Excel workbooks, read from their XML: no library tells of merged cells, errors and uncalculated formulas at once."""

import posixpath
import re
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import cache
from xml.etree.ElementTree import Element, iterparse, parse
from zipfile import ZipFile

from htcp_engine.files.orders.formats.number_format import reader_for
from htcp_engine.files.orders.sheet import (
    EPOCH_1900,
    EPOCH_1904,
    LAST_ROW,
    NO_RESULT,
    Raw,
    Sheet,
    cleaned,
    error_value,
    too_many_rows,
)

_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_TRUE = ("1", "true")
# Formats that a file names by number alone. Those from 27 up are East Asian.
_BUILT_IN = (
    {2: "0.00", 4: "#,##0.00"}
    | dict.fromkeys((*range(14, 18), 22, *range(27, 32), 36, *range(50, 55), 57, 58), "yyyy-mm-dd")
    | dict.fromkeys((*range(18, 22), *range(32, 36), 45, 46, 47, 55, 56), "h:mm")
)


def read_xlsx(archive: ZipFile, workbook: str) -> list[Sheet]:
    book = _Workbook(archive, workbook)
    return [book.sheet(entry) for entry in book.root.iterfind("{*}sheets/{*}sheet")]


class _Workbook:
    def __init__(self, archive: ZipFile, name: str) -> None:
        self._archive = archive
        self._names = {entry.lower(): entry for entry in archive.namelist()}
        self.root = self._xml(name)
        folder, file = posixpath.split(name)
        self._parts: dict[str, str] = {}  # by relationship id, and by kind
        for link in self._xml(posixpath.join(folder, "_rels", f"{file}.rels")):
            target = posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"])).lstrip("/")
            self._parts[link.attrib["Id"]] = self._parts[posixpath.basename(link.attrib["Type"])] = target
        in_1904 = any(entry.get("date1904") in _TRUE for entry in self.root.iterfind("{*}workbookPr"))
        self._epoch = EPOCH_1904 if in_1904 else EPOCH_1900
        self._strings = list(self._shared_strings())
        self._formats = self._number_formats()

    def sheet(self, entry: Element) -> Sheet:
        sheet = Sheet(entry.attrib["name"], hidden=entry.get("state", "visible") != "visible", epoch=self._epoch)
        link = next(value for name, value in entry.items() if name.endswith("}id"))
        self._refuse_long(self._parts[link])
        index = -1
        for element in self._elements(self._parts[link]):
            tag = element.tag
            if tag.endswith("}row"):
                index = int(element.get("r", index + 2)) - 1
                sheet.put(index, self._row(element, tag.removesuffix("row")))
                if element.get("hidden") in _TRUE:
                    sheet.hidden_rows.add(index)
                element.clear()
            elif tag.endswith("}mergeCell"):
                rows = re.findall(r"\d+", area := element.attrib["ref"])
                sheet.merge(int(rows[0]) - 1, int(rows[-1]) - 1, _column(re.split(r"\d", area)[0]))
        return sheet

    def _refuse_long(self, name: str) -> None:
        """Counting the rows that end in a value takes a moment, where reading up to the limit takes many seconds."""
        rows = 0
        with self._archive.open(self._names[name.lower()]) as part:
            while chunk := part.read(1 << 22):
                rows += chunk.count(b"</v></c></row>") + chunk.count(b"</is></c></row>")
                if rows > LAST_ROW:
                    raise too_many_rows()

    def _row(self, element: Element, space: str) -> list[Raw]:
        row: list[Raw] = []
        column = -1
        for cell in element:
            place = cell.get("r")
            column = _column(place.rstrip("0123456789")) if place else column + 1
            if len(cell) and (value := self._value(cell, space)) is not None:
                row.extend([None] * (column + 1 - len(row)))
                row[column] = value
        return row

    def _value(self, cell: Element, space: str) -> Raw:
        kind, text = cell.get("t", "n"), cell.findtext(space + "v")
        if kind == "inlineStr" and (inline := cell.find(space + "is")) is not None:
            return _text(inline, space)
        if not text:
            gave_empty_text = kind == "str" and text is not None
            return None if gave_empty_text or cell.find(space + "f") is None else NO_RESULT
        if kind == "n":
            return self._formats.get(cell.get("s", "0"), float)(float(text))
        if kind == "s":
            return self._strings[int(text)]
        if kind == "e":
            return error_value(text)
        if kind == "d" and text[4:5] == "-":
            return datetime.fromisoformat(text).replace(tzinfo=None)
        return text in _TRUE if kind == "b" else cleaned(text)

    def _shared_strings(self) -> Iterator[str | None]:
        if self._has("sharedStrings"):
            for element in self._elements(self._parts["sharedStrings"]):
                if element.tag.endswith("}si"):
                    yield _text(element, element.tag.removesuffix("si"))
                    element.clear()

    def _number_formats(self) -> dict[str, Callable[[float], Raw]]:
        if not self._has("styles"):
            return {}
        styles = self._xml(self._parts["styles"])
        own = styles.iterfind("{*}numFmts/{*}numFmt")
        codes = _BUILT_IN | {int(entry.attrib["numFmtId"]): entry.get("formatCode", "") for entry in own}
        readers = {number: reader_for(code, self._epoch) for number, code in codes.items()}
        used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        return {str(style): readers.get(int(entry.get("numFmtId", 0)), float) for style, entry in used}

    def _has(self, kind: str) -> bool:
        return self._parts.get(kind, "").lower() in self._names

    def _xml(self, name: str) -> Element:
        with self._archive.open(self._names[name.lower()]) as part:
            return parse(part).getroot()

    def _elements(self, name: str) -> Iterator[Element]:
        with self._archive.open(self._names[name.lower()]) as part:
            for _, element in iterparse(part):
                yield element


def _text(element: Element, space: str) -> str | None:
    """Plain or in runs of several fonts, without the phonetic guide."""
    text = element.findtext(space + "t") or "".join(
        run.findtext(space + "t", "") for run in element.findall(space + "r")
    )
    return cleaned(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text)


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(sign) - ord("A") + 1) * 26**place for place, sign in enumerate(reversed(letters.upper()))) - 1
