"""Finds the encoding of a text file."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_SAMPLE = 200_000


def decode(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding).rstrip("\0")
    start = content[:2000]
    if start.count(0) > len(start) / 8:
        return content.decode("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be")
    content = content.rstrip(b"\0")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return _chinese(content) or content.decode("cp1252", errors="replace")


def _chinese(content: bytes) -> str | None:
    """Western text often decodes as GB18030 too, but then into characters that nobody uses."""
    try:
        text = content.decode("gb18030")
    except UnicodeDecodeError:
        return None
    letters = _NOT_ASCII.findall(text[:_SAMPLE])
    codes = [letter.encode("gb2312", errors="ignore") for letter in letters]
    everyday = sum(1 for code in codes if code and code[0] <= 0xD7)  # signs, and the commonest 3,755 characters
    return text if everyday > len(letters) / 2 or not letters else None
