"""Tells a file's format by its content, and reads its sheets."""

import codecs
import email
import io
import re
import zipfile
from pathlib import Path

from htcp_engine.errors import InputError
from htcp_engine.files.disk import read_bytes
from htcp_engine.files.orders.assignment import ORDER_NEEDS, lacking
from htcp_engine.files.orders.formats.biff import is_biff, is_one_sheet, read_biff
from htcp_engine.files.orders.formats.delimited import read_delimited, unwrapped
from htcp_engine.files.orders.formats.encoding import decode
from htcp_engine.files.orders.formats.excel_xml import NAMESPACE, read_excel_xml
from htcp_engine.files.orders.formats.html_tables import read_html
from htcp_engine.files.orders.formats.ods import read_ods
from htcp_engine.files.orders.formats.package import Package
from htcp_engine.files.orders.formats.xls import read_xls
from htcp_engine.files.orders.formats.xlsx import read_xlsx
from htcp_engine.files.orders.head import find_head, guess_fields
from htcp_engine.files.orders.sheet import MOST_BYTES, MOST_UNPACKED_BYTES, Sheet
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import sentences

_PASSWORD = tr_noop("it is protected by a password. Open it in Excel and save a copy without one.")
_OTHER_FORMATS = {
    b"%PDF": tr_noop("it is a PDF document, not a spreadsheet."),
    b"\x89PNG": tr_noop("it is a picture, not a spreadsheet."),
    b"\xff\xd8\xff": tr_noop("it is a picture, not a spreadsheet."),
    b"{\\rtf": tr_noop("it is a text document, not a spreadsheet."),
    b"\x1f\x8b": tr_noop("it is a packed archive, not a spreadsheet."),
}
_HTML = re.compile(r"<(!doctype html|html|table|body|head|meta)\b", re.IGNORECASE)


def load_sheets(path: Path) -> list[Sheet]:
    return sheets_of(path, read_bytes(path, MOST_BYTES))


def sheets_of(path: Path, content: bytes) -> list[Sheet]:
    try:
        return _not_empty(_sheets_in(content))
    except InputError as error:
        raise InputError(tr("{path} can't be read: {error}", path=path, error=error)) from None
    except Exception as error:  # damage shows as almost any error of the zip, XML and xls readers
        raise InputError(
            tr("{path} can't be read: the file is damaged or incomplete. Export it again.", path=path)
        ) from error


def sheets_in_text(text: str) -> list[Sheet]:
    """For a pasted block."""
    try:
        return _not_empty([read_delimited(text)])
    except InputError as error:
        raise InputError(tr("The pasted text can't be read: {error}", error=error)) from None


def _not_empty(sheets: list[Sheet]) -> list[Sheet]:
    if filled := [unwrapped(sheet) for sheet in _within_limits(sheets) if sheet.rows]:
        return filled
    raise InputError(tr("it is empty."))


def _within_limits(sheets: list[Sheet]) -> list[Sheet]:
    """A sheet that is too large is passed over, unless it may be the orders: another one must not stand in for it."""
    sound = [sheet for sheet in sheets if sheet.rows and not sheet.too_large]
    for large in (sheet for sheet in sheets if sheet.too_large):
        if not sound or (_has_orders(large) and not large.hidden):
            raise InputError(
                tr('in the sheet "{name}", {cause}', name=large.name, cause=large.too_large)
                if sound
                else large.too_large
            )
        for sheet in sound:
            sheet.note(tr('The sheet "{name}" is not read, because {cause}', name=large.name, cause=large.too_large))
    return sound


def _has_orders(sheet: Sheet) -> bool:
    return bool(sheet.rows) and not lacking(guess_fields(find_head(sheet).headings)[0], ORDER_NEEDS)


def _sheets_in(content: bytes) -> list[Sheet]:
    for start, kind in _OTHER_FORMATS.items():
        if content.startswith(start):
            raise _no_spreadsheet(tr(kind))
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _sheets_in_zip(archive)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError(tr(_PASSWORD))
        return read_xls(content, tr(_PASSWORD))
    if is_biff(content):
        return (read_biff if is_one_sheet(content) else read_xls)(content, tr(_PASSWORD))
    text = decode(content)
    if "\0" in text:
        raise _no_spreadsheet(tr("it is damaged, or is no spreadsheet."))
    start_of_text = text[:4000].lstrip()
    if start_of_text.startswith("<") and NAMESPACE in start_of_text and "<html" not in start_of_text.lower():
        return read_excel_xml(text)
    if start_of_text.lower().startswith("mime-version:"):
        return read_html(_pages_in_archive(content))
    if start_of_text.startswith("<?xml") and "<html" not in start_of_text.lower():
        raise _no_spreadsheet(tr("it is an XML file of a kind that is not read."))
    if start_of_text.startswith("<") and _HTML.search(start_of_text):
        return read_html(text)
    return [read_delimited(text)]


def _pages_in_archive(content: bytes) -> str:
    """A web page with its parts in one file (mhtml)."""
    styles, pages = "", ""
    for part in email.message_from_bytes(content.removeprefix(codecs.BOM_UTF8).lstrip()).walk():
        kind, body = part.get_content_type(), part.get_payload(decode=True)
        if kind == "text/html" and isinstance(body, bytes):
            pages += decode(body, part.get_content_charset(""))
        elif kind == "text/css" and isinstance(body, bytes):
            styles += f"<style>{decode(body)}</style>"
    return styles + pages


def _sheets_in_zip(archive: zipfile.ZipFile) -> list[Sheet]:
    # zipfile never gives more than the size that an entry declares.
    if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise InputError(
            tr("it is too large when unpacked: the limit is {most} MB.", most=MOST_UNPACKED_BYTES // 1000000)
        )
    if any(entry.flag_bits & 1 for entry in archive.infolist()):
        raise InputError(tr(_PASSWORD))
    package = Package(archive)
    if "META-INF/manifest.xml" in package and b"encryption-data" in package.read("META-INF/manifest.xml"):
        raise InputError(tr(_PASSWORD))
    if "content.xml" in package:
        return read_ods(package)
    if workbook := next((name for name in package.names if re.fullmatch(r"(.*/)?workbook\d*\.xml", name)), None):
        return read_xlsx(package, workbook)
    if "xl/workbook.bin" in package:
        raise _no_spreadsheet(tr("it is a binary workbook (xlsb), which is not read."))
    raise _no_spreadsheet(tr("it is not a spreadsheet."))


def _no_spreadsheet(cause: str) -> InputError:
    return InputError(sentences(cause, tr("Save or export it as an Excel workbook (xlsx) or as CSV.")))
