"""Sends pages to a printer or to a PDF that the user names."""

import re
from collections.abc import Sequence
from datetime import datetime

from PySide6.QtPrintSupport import QPrinter, QPrinterInfo
from PySide6.QtWidgets import QWidget

from htcp_engine.errors import InputError
from htcp_engine.files.disk import write_atomically
from htcp_gui.preferences import preferences
from htcp_gui.prompts import file_to_save, warn
from htcp_gui.sheets.page import Page
from htcp_gui.sheets.pdf import paint_pages, pdf_bytes
from htcp_gui.sheets.progress import Cancelled, watched

_LAST_PRINTER = "printing/printer"
_NOT_IN_FILE_NAMES = re.compile(r'[\x00-\x1f<>:"/\\|?*]+')


def printers() -> list[str]:
    """The one that was used last comes first, and then the computer's default."""
    last, default = preferences().value(_LAST_PRINTER), QPrinterInfo.defaultPrinterName()
    return sorted(QPrinterInfo.availablePrinterNames(), key=lambda name: (name != last, name != default, name))


def open_printer(name: str) -> QPrinter:
    found = QPrinterInfo.printerInfo(name)
    if found.isNull():
        raise InputError(f'The printer "{name}" is not there any more. Choose another, or save a PDF.')
    return QPrinter(found, QPrinter.PrinterMode.HighResolution)


def send(parent: QWidget, pages: Sequence[Page], title: str, now: datetime, printer: str | None) -> str:
    """With no printer it asks for a PDF's name. Says what was done, or nothing if it was cancelled or failed."""
    try:
        return _print(parent, pages, title, now, printer) if printer else _save(parent, pages, title, now)
    except InputError as error:
        warn(parent, str(error))
    except Cancelled:
        pass
    return ""


def _save(parent: QWidget, pages: Sequence[Page], title: str, now: datetime) -> str:
    name = _NOT_IN_FILE_NAMES.sub("-", title)[:100]
    if not (path := file_to_save(parent, "Save as PDF", "PDF (*.pdf)", f"{name}.pdf")):
        return ""
    with watched(parent, "Making the PDF…", pages) as counted:
        content = pdf_bytes(counted, pages[0].format, title, now)
    write_atomically(path, content)
    return f"Saved {path.name}."


def _print(parent: QWidget, pages: Sequence[Page], title: str, now: datetime, name: str) -> str:
    printer, format = open_printer(name), pages[0].format
    printer.setDocName(title)
    printer.setFullPage(True)
    printer.setDuplex(QPrinter.DuplexMode.DuplexNone)  # two charges must not share one piece of paper
    printer.setPageSize(format.page_size)
    printer.setPageOrientation(format.orientation)
    if not printer.pageLayout().pageSize().isEquivalentTo(format.page_size):
        raise InputError(f'The printer "{name}" does not take {format.paper} paper. Choose another paper or printer.')
    with watched(parent, "Printing…", pages) as counted:
        printed = paint_pages(printer, counted, now)
    if not printed or printer.printerState() == QPrinter.PrinterState.Error:
        raise InputError(f'The printer "{name}" did not take the pages. See that it is on, or save a PDF.')
    preferences().setValue(_LAST_PRINTER, name)
    return f"Sent to {name}."
