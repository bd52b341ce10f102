"""Excel workbooks, read from their XML: no library tells of merged cells, errors and uncalculated formulas at once."""

import posixpath
import re
from collections.abc import Iterator
from datetime import datetime
from functools import cache
from xml.etree.ElementTree import Element

from htcp_engine.files.orders.formats.marks import STRUCK_BY_RULE, Marked, from_runs, put_marked, struck_if
from htcp_engine.files.orders.formats.number_format import BUILT_IN, Reader, reader_for
from htcp_engine.files.orders.formats.package import Package
from htcp_engine.files.orders.sheet import (
    CORNER_ROWS,
    EPOCH_1900,
    EPOCH_1904,
    LAST_ROW,
    MOST_COLUMNS,
    NO_RESULT,
    Raw,
    Sheet,
    cleaned,
    error_value,
    letter,
    too_many_rows,
)
from htcp_engine.text.translation import tr, tr_noop

_ESCAPE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")
_NO_TABLES = ("chartsheet", "dialogsheet", "xlMacrosheet", "xlIntlMacrosheet")
# LibreOffice shows such cells as struck out, though they have the default style. No order is dropped on a doubt.
_STRUCK_ROW = tr_noop("Row {row} is formatted as struck out, but its cells are not. They are read: check them.")
_STRUCK_COLUMN = tr_noop("Column {name} is formatted as struck out, but its cells are not. They are read: check them.")

Runs = tuple[tuple[str, bool | None], ...]  # each text, and whether it is struck out. None: as the cell is


def read_xlsx(package: Package, workbook: str) -> list[Sheet]:
    return list(_Workbook(package, workbook).sheets())


class _Workbook:
    def __init__(self, package: Package, name: str) -> None:
        self._package, self._root = package, package.xml(name)
        folder, file = posixpath.split(name)
        self._parts: dict[str, str] = {}  # by relationship id, and by kind
        self._no_tables = {""}  # a macro module of Excel 5 is a sheet with no part
        for link in package.xml(posixpath.join(folder, "_rels", f"{file}.rels")):
            target = posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"].replace("\\", "/")))
            kind = posixpath.basename(link.attrib["Type"])
            self._parts[link.attrib["Id"]] = self._parts[kind] = target
            if kind in _NO_TABLES:
                self._no_tables.add(link.attrib["Id"])
        in_1904 = any(entry.get("date1904") in _TRUE for entry in self._root.iterfind("{*}workbookPr"))
        self._epoch = EPOCH_1904 if in_1904 else EPOCH_1900
        self._strings = list(self._shared_strings())
        styles = package.xml(self._parts["styles"]) if self._has("styles") else Element("")
        self._formats = self._number_formats(styles)
        fonts = {str(number) for number, font in enumerate(styles.iterfind("{*}fonts/{*}font")) if _strikes(font)}
        used, ruled = enumerate(styles.iterfind("{*}cellXfs/{*}xf")), enumerate(styles.iterfind("{*}dxfs/{*}dxf"))
        self._struck = {str(style) for style, entry in used if entry.get("fontId", "0") in fonts}
        self._struck_by_rule = {str(style) for style, entry in ruled if any(map(_strikes, entry))}

    def sheets(self) -> Iterator[Sheet]:
        for entry in self._root.iterfind("{*}sheets/{*}sheet"):
            link = next((value for name, value in entry.items() if name.endswith("}id")), "")
            if link not in self._no_tables:
                hidden = entry.get("state", "visible") != "visible"
                yield self._filled(Sheet(entry.attrib["name"], hidden=hidden, epoch=self._epoch), self._parts[link])

    def _filled(self, sheet: Sheet, part: str) -> Sheet:
        if self._is_too_long(part):
            sheet.too_large = str(too_many_rows())
        index = -1
        struck_columns: set[int] = set()
        for element in self._package.elements(part):
            tag = element.tag
            if tag.endswith("}row"):
                index = int(element.get("r", index + 2)) - 1
                put_marked(sheet, index, row := self._row(element, tag.removesuffix("row")))
                if sheet.too_large and index >= CORNER_ROWS:
                    break
                if element.get("hidden") in _TRUE:
                    sheet.hidden_rows.add(index)
                if row and element.get("s") in self._struck and index not in sheet.struck:
                    sheet.note(tr(_STRUCK_ROW, row=index + 1))
                element.clear()
            elif tag.endswith("}mergeCell"):
                rows = re.findall(r"\d+", area := element.attrib["ref"])
                sheet.merge(int(rows[0]) - 1, int(rows[-1]) - 1, _column(re.split(r"\d", area)[0]))
            elif tag.endswith("}col"):
                columns = range(int(element.get("min", 1)) - 1, min(int(element.get("max", 0)), MOST_COLUMNS))
                if element.get("hidden") in _TRUE or not float(element.get("width") or 1):
                    sheet.hidden_columns.update(columns)
                struck_columns.update(columns if element.get("style") in self._struck else ())
            elif tag.endswith("}cfRule") and (
                element.get("dxfId") in self._struck_by_rule or any(map(_strikes, element.iterfind("{*}dxf/{*}font")))
            ):
                sheet.note(tr(STRUCK_BY_RULE))
        for column in sorted(struck_columns.difference(*sheet.struck.values())):
            if any(column < len(row) for row in sheet.rows):
                sheet.note(tr(_STRUCK_COLUMN, name=letter(column)))
        return sheet

    def _is_too_long(self, name: str) -> bool:
        """Counting the rows that end in a value takes a moment, where reading up to the limit takes many seconds."""
        rows = 0
        with self._package.open(name) as part:
            while rows <= LAST_ROW and (chunk := part.read(1 << 22)):
                rows += chunk.count(b"</v></c></row>") + chunk.count(b"</is></c></row>")
        return rows > LAST_ROW

    def _row(self, element: Element, space: str) -> list[Marked]:
        row: list[Marked] = []
        column = -1
        for cell in element:
            place = cell.get("r")
            column = _column(place.rstrip("0123456789")) if place else column + 1
            if len(cell) and (value := self._cell(cell, space)) is not None:
                row.extend([None] * (column + 1 - len(row)))
                row[column] = value
        return row

    def _cell(self, cell: Element, space: str) -> Marked:
        kind, text, struck = cell.get("t", "n"), cell.findtext(space + "v"), cell.get("s", "0") in self._struck
        if kind == "s" and text:
            written = self._strings[int(text)]
        elif kind == "inlineStr" and (inline := cell.find(space + "is")) is not None:
            written = _text(inline, space)
        else:
            return struck_if(struck, self._value(cell, kind, text, space))
        if isinstance(written, tuple):
            return from_runs((run, struck if own is None else own) for run, own in written)
        return struck_if(struck, written)

    def _value(self, cell: Element, kind: str, text: str | None, space: str) -> Raw:
        if not text:
            gave_empty_text = kind == "str" and text is not None
            return None if gave_empty_text or cell.find(space + "f") is None else NO_RESULT
        if kind == "n":
            return self._formats.get(cell.get("s", "0"), float)(float(text))
        if kind == "e":
            return error_value(text)
        if kind == "d" and text[4:5] == "-":
            return datetime.fromisoformat(text).replace(tzinfo=None)
        return text in _TRUE if kind == "b" else cleaned(text)

    def _shared_strings(self) -> Iterator[str | Runs | None]:
        if self._has("sharedStrings"):
            for element in self._package.elements(self._parts["sharedStrings"]):
                if element.tag.endswith("}si"):
                    yield _text(element, element.tag.removesuffix("si"))
                    element.clear()

    def _number_formats(self, styles: Element) -> dict[str, Reader]:
        own = styles.iterfind("{*}numFmts/{*}numFmt")
        codes = BUILT_IN | {int(entry.attrib["numFmtId"]): entry.get("formatCode", "") for entry in own}
        readers = {number: reader_for(code, self._epoch) for number, code in codes.items()}
        used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        return {str(style): readers.get(int(entry.get("numFmtId", 0)), float) for style, entry in used}

    def _has(self, kind: str) -> bool:
        return kind in self._parts and self._parts[kind] in self._package


def _text(element: Element, space: str) -> str | Runs | None:
    """Plain, in runs of several fonts, or both; without the phonetic guide."""
    plain = _unescaped(element.findtext(space + "t", ""))
    if not (runs := element.findall(space + "r")):
        return cleaned(plain)
    texts = (_unescaped(run.findtext(space + "t", "")) for run in runs)
    fonts = (run.find(space + "rPr") for run in runs)
    return (plain, None), *zip(texts, (None if font is None else _strikes(font) for font in fonts), strict=True)


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _strikes(font: Element) -> bool:
    return any(line.get("val", "1") in _TRUE for line in font.iterfind("{*}strike"))


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(sign) - ord("A") + 1) * 26**place for place, sign in enumerate(reversed(letters.upper()))) - 1
