"""Finds the encoding of a text file."""

import codecs
import re
from contextlib import suppress

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_SAMPLE = 200_000
_DECLARED = re.compile(rb"""<(?:\?xml[^>]*?encoding|meta[^>]*?charset)\s*=\s*["']?\s*([\w.:-]+)""", re.IGNORECASE)
# Windows writes its own, larger code pages under the names of the standards.
_MEANT = {
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "big5": "cp950",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
}
_OLD_CODE_PAGES = {367: "", 1200: "", 10_000: "mac_roman", 32_768: "mac_roman", 32_769: "cp1252"}


def decode(content: bytes, declared: str = "") -> str:
    """`declared` is what the file's wrapping says. A web page or an XML file may say so itself."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding).rstrip("\0")
    start = content[:2000]
    if start.count(0) > len(start) / 8:
        return content.decode("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be")
    content = content.rstrip(b"\0")
    declared = _codec(declared)
    if not declared and start.lstrip().startswith(b"<") and (found := _DECLARED.search(content[:_SAMPLE])):
        declared = _codec(found[1].decode())
    return content.decode(likely_encoding(content, declared), errors="replace")


def likely_encoding(content: bytes, declared: str = "") -> str:
    """Bytes that are sound UTF-8 are hardly ever anything else, whatever a template declares."""
    if declared.startswith("iso2022"):  # it has only the bytes of ASCII
        return declared
    with suppress(UnicodeDecodeError):
        content.decode("utf-8")
        return "utf-8"
    return declared or ("gb18030" if _chinese(content) else "cp1252")


def code_page(number: int) -> str:
    return _OLD_CODE_PAGES.get(number, _codec(f"cp{number}"))


def _codec(label: str) -> str:
    """Empty for a name that is unknown, or that says nothing about bytes that are not UTF-8."""
    try:
        name = codecs.lookup(re.sub(r"^(x-)?(windows-|cp)(?=\d+$)", "cp", label.lower()).removeprefix("x-")).name
        readable = b"<td>\xe4".decode(name, errors="replace").startswith("<td>")
    except (LookupError, ValueError):
        return ""
    return _MEANT.get(name, name) if readable and name != "ascii" and not name.startswith("utf") else ""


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
