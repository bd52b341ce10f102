"""The single sheets of Excel 2 to 4, which old ERP systems still write: a bare stream of BIFF records.

Such writers leave out the fonts and formats that xlrd insists on, and mix the records of several versions.
"""

from collections.abc import Iterator
from struct import pack, unpack_from

from htcp_engine.errors import InputError
from htcp_engine.files.orders.formats.encoding import code_page, likely_encoding
from htcp_engine.files.orders.formats.marks import Marked, put_marked, struck_if
from htcp_engine.files.orders.formats.number_format import BUILT_IN, Reader, reader_for
from htcp_engine.files.orders.sheet import EPOCH_1900, EPOCH_1904, Raw, Sheet, cleaned, error_value

# Record numbers. Excel 3 and 4 put 2 or 4 in the high byte of those that they changed.
_INTEGER, _NUMBER, _LABEL, _BOOLERR, _FORMULA, _STRING, _ROW, _BOF, _EOF = range(2, 11)
_FORMAT, _DATEMODE, _COLWIDTH, _FILEPASS, _FONT, _CODEPAGE = 0x1E, 0x22, 0x24, 0x2F, 0x31, 0x42
_XF, _IXFE, _COLINFO, _RK = 0x43, 0x44, 0x7D, 0x7E
_CELLS = (_INTEGER, _NUMBER, _LABEL, _BOOLERR, _FORMULA, _RK)
_WORKSHEET = 0x10
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_OLD_BUILT_IN = dict.fromkeys((12, 13, 14, 15, 20), "yyyy-mm-dd") | dict.fromkeys(range(16, 20), "h:mm")  # Excel 2


def is_biff(content: bytes) -> bool:
    return (
        len(content) > 8
        and content[0] == _BOF
        and content[1] in (0, 2, 4, 8)
        and content[2] in range(4, 21)
        and not content[3]
    )


def is_one_sheet(content: bytes) -> bool:
    """Not a workbook, and not in the Unicode of Excel 97."""
    version, kind = unpack_from("<HH", content, 4)
    return bool(kind == _WORKSHEET and version != 0x600)


def read_biff(content: bytes, if_protected: str) -> list[Sheet]:
    stream = _Stream()
    for number, data in _records(content):
        if number == _FILEPASS:
            raise InputError(if_protected)
        if number >> 8 in (0, 2, 4):
            stream.take(number & 0xFF, number >> 8, data)
    return [stream.finished()]


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Up to the sheet's end mark, without the charts inside it. A file that was cut short raises struct.error."""
    at = depth = 0
    while True:
        number, size = unpack_from("<HH", content, at)
        depth += (number in (_BOF, 0x209, 0x409, 0x809)) - (number == _EOF)
        if not depth:
            return
        if depth == 1:
            yield number, content[at + 4 : at + 4 + size]
        at += 4 + size


class _Stream:
    def __init__(self) -> None:
        self._sheet = Sheet("")
        self._encoding = ""
        self._struck_fonts: list[bool] = []
        self._formats: list[bytes] = []
        self._styles: list[tuple[int, int]] = []  # font and format
        self._next_style = 0
        self._built_in = BUILT_IN
        self._cells: dict[tuple[int, int], tuple[Raw | bytes, int, int]] = {}  # value, font and format
        self._last = (0, 0)

    def take(self, kind: int, version: int, data: bytes) -> None:
        sheet = self._sheet
        if kind in _CELLS:
            self._cell(kind, version, data)
        elif kind == _STRING and self._last in self._cells:  # the result of the formula before it
            self._cells[self._last] = _text(data, version), *self._cells[self._last][1:]
        elif kind == _FONT:
            self._struck_fonts += [False] * (len(self._struck_fonts) == 4)  # there is no font 4
            self._struck_fonts.append(bool(data[2] & 8))
        elif kind == _FORMAT:
            self._formats.append(_text(data[2:] if version == 4 else data, 0))
        elif kind == _XF:
            self._styles.append((data[0], data[1] if version else data[2] & 0x3F))
        elif kind == _IXFE:
            self._next_style = _word(data)
        elif kind == _CODEPAGE:
            self._encoding = code_page(_word(data))
        elif kind == _DATEMODE:
            sheet.epoch = EPOCH_1904 if data[0] else EPOCH_1900
        elif kind == _ROW and (data[12] & 0x20 if version else not _word(data, 6)):
            sheet.hidden_rows.add(_word(data))
        elif kind == _COLWIDTH and not _word(data, 2):
            sheet.hidden_columns.update(range(data[0], data[1] + 1))
        elif kind == _COLINFO and (data[8] & 1 or not _word(data, 4)):
            sheet.hidden_columns.update(range(_word(data), _word(data, 2) + 1))

    def finished(self) -> Sheet:
        texts = [value for value, _, _ in self._cells.values() if isinstance(value, bytes)]
        encoding = self._encoding or likely_encoding(b"\n".join(texts))
        codes = {number: code.decode(encoding, "replace") for number, code in enumerate(self._formats)}
        readers: dict[int, Reader] = {
            number: reader_for(code, self._sheet.epoch) for number, code in (codes or self._built_in).items()
        }
        rows: dict[int, list[Marked]] = {}
        for (index, column), (value, font, form) in sorted(self._cells.items()):
            if isinstance(value, bytes):
                value = cleaned(value.decode(encoding, "replace").rstrip("\0"))
            elif isinstance(value, float):
                value = readers.get(form, float)(value)
            row = rows.setdefault(index, [])
            row += [*[None] * (column - len(row)), struck_if(any(self._struck_fonts[font : font + 1]), value)]
        for index, row in rows.items():
            put_marked(self._sheet, index, row)
        return self._sheet

    def _cell(self, kind: int, version: int, data: bytes) -> None:
        if version:
            style, own, body = _word(data, 4), (0, 0), data[6:]
        else:
            style, own, body = data[4] & 0x3F, (data[5] >> 6, data[5] & 0x3F), data[7:]
            style, self._built_in = self._next_style if style == 0x3F else style, _OLD_BUILT_IN
        self._last = _word(data), _word(data, 2)
        font, form = self._styles[style] if style < len(self._styles) else own
        self._cells[self._last] = _value(kind, version, body), font, form


def _value(kind: int, version: int, body: bytes) -> Raw | bytes:
    if kind == _LABEL:
        return _text(body, version)
    if kind == _INTEGER:
        return float(_word(body))
    if kind == _BOOLERR:
        return _flag_or_error(body[0], bool(body[1]))
    if kind == _RK:  # 30 bits of a whole number or of a float, perhaps times 100
        (bits,) = unpack_from("<i", body)
        number = bits >> 2 if bits & 2 else unpack_from("<d", pack("<ii", 0, bits & ~3))[0]
        return float(number) / (100 if bits & 1 else 1)
    if kind == _FORMULA and body[6:8] == b"\xff\xff":
        return _flag_or_error(body[2], body[0] == 2) if body[0] in (1, 2) else None
    return float(unpack_from("<d", body)[0])


def _flag_or_error(code: int, is_error: bool) -> Raw:
    return error_value(_ERRORS.get(code, "#N/A")) if is_error else bool(code)


def _text(data: bytes, version: int) -> bytes:
    return data[2 : 2 + _word(data)] if version else data[1 : 1 + data[0]]


def _word(data: bytes, at: int = 0) -> int:
    return int(unpack_from("<H", data, at)[0])
