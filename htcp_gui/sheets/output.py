"""Sends pages to a printer or to a PDF that the user names."""

import re
from collections.abc import Sequence
from datetime import datetime

from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrinter, QPrinterInfo
from PySide6.QtWidgets import QWidget

from htcp_engine.errors import InputError
from htcp_engine.files.disk import write_atomically
from htcp_engine.files.orders.stopping import counted, heed_stop
from htcp_engine.text.translation import tr
from htcp_engine.text.units import sentences
from htcp_gui.core.error_log import qt_warnings
from htcp_gui.core.preferences import preferences
from htcp_gui.sheets.page import Format, Page
from htcp_gui.sheets.pdf import paint_pages, pdf_bytes
from htcp_gui.widgets.progress import Cancelled, wait_for, watched
from htcp_gui.widgets.prompts import file_to_save, warn

_LAST_PRINTER = "printing/printer"
# When Windows refuses a job's end or its settings, Qt reports success, and only logs a warning from one of these.
_FAILURE = re.compile(r"Q?Win32PrintEngine(Private)?::(begin|newPage|end|draw\w+)\b|ResetDC\(")

_NOT_IN_FILE_NAMES = re.compile(r'[\x00-\x1f<>:"/\\|?*]+')


def printers() -> list[str]:
    """The one that was used last comes first, and then the computer's default."""
    last, default = preferences().value(_LAST_PRINTER), QPrinterInfo.defaultPrinterName()
    return sorted(QPrinterInfo.availablePrinterNames(), key=lambda name: (name != last, name != default, name))


def open_printer(name: str) -> QPrinter:
    found = QPrinterInfo.printerInfo(name)
    if found.isNull():
        raise InputError(tr('The printer "{name}" is not there any more. Choose another, or save a PDF.', name=name))
    return QPrinter(found, QPrinter.PrinterMode.HighResolution)


def paper_sizes(name: str) -> list[QPageSize]:
    return QPrinterInfo.printerInfo(name).supportedPageSizes()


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
    if not (path := file_to_save(parent, tr("Save as PDF"), "PDF (*.pdf)", f"{name}.pdf")):
        return ""

    def write() -> None:
        content = pdf_bytes(counted(pages, len(pages)), pages[0].format, title, now)
        heed_stop()
        write_atomically(path, content)

    wait_for(parent, tr("Making the PDF…"), write)
    return tr("Saved {name}.", name=path.name)


def _print(parent: QWidget, pages: Sequence[Page], title: str, now: datetime, name: str) -> str:
    printer, format = open_printer(name), pages[0].format
    # Qt's Windows engine accepts any size, so the printer's own list is asked. Some drivers give none.
    sizes = paper_sizes(name)
    listed = not sizes or any(size.isEquivalentTo(format.page_size) for size in sizes)
    with qt_warnings() as warnings:
        _set_up(printer, format, title)
        if not (listed and printer.pageLayout().pageSize().isEquivalentTo(format.page_size)):
            refusal = tr('The printer "{name}" does not take {paper} paper.', name=name, paper=format.paper)
            raise InputError(sentences(refusal, tr("Choose another paper or printer.")))
        try:
            with watched(parent, tr("Printing…"), pages) as each:
                printed = paint_pages(printer, each, now)
        except Cancelled:
            # QPrinter.abort() does nothing on Windows: what the printer has been sent can't be called back.
            stopped = tr('Printing was stopped, but "{name}" already has the first pages.', name=name)
            raise InputError(sentences(stopped, tr("Nothing is marked as printed."))) from None
    if not printed or printer.printerState() == QPrinter.PrinterState.Error or any(map(_FAILURE.match, warnings)):
        failure = tr('The printer "{name}" did not take all the pages. See that it is on, or save a PDF.', name=name)
        raise InputError(sentences(failure, tr("Nothing is marked as printed.")))
    preferences().setValue(_LAST_PRINTER, name)
    return tr("Sent to {name}.", name=name)


def _set_up(printer: QPrinter, format: Format, title: str) -> None:
    printer.setDocName(title)
    printer.setFullPage(True)
    printer.setDuplex(QPrinter.DuplexMode.DuplexNone)  # two charges must not share one piece of paper
    printer.setPageSize(format.page_size)
    printer.setPageOrientation(format.orientation)
    # Windows' engine gives the vertical dpi for both axes, and makes up for 600 by 300 only once a resolution is set.
    printer.setResolution(printer.resolution())
