"""Pages to a PDF. The bytes are made first, because Qt says nothing when it can't write a file."""

from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPainter, QPdfWriter

from htcp_engine.errors import InputError
from htcp_engine.files.disk import write_atomically
from htcp_engine.model.project import Project
from htcp_engine.project.state.project_state import state_of
from htcp_engine.text.translation import tr
from htcp_gui.sheets.load_sheet import load_sheet
from htcp_gui.sheets.page import Format, Page, require_fonts
from htcp_gui.sheets.pdf_text import searchable
from htcp_gui.sheets.wording import wording


def write_sheets(path: Path, project: Project, keys: Iterable[int], now: datetime) -> None:
    """The load sheets of the charges with these keys, in that order."""
    plan, paper = state_of(project), project.settings.shop.paper
    pages = [page for key in keys for page in load_sheet(wording(plan, key), paper)]
    if not pages:
        raise InputError(tr("There are no charges to print."))
    write_atomically(path, pdf_bytes(pages, pages[0].format, tr("Load sheets"), now))


def pdf_bytes(pages: Iterable[Page], format: Format, title: str, now: datetime, creator: str = "HTCP") -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator(creator)
    writer.setPageLayout(QPageLayout(format.page_size, format.orientation, QMarginsF()))
    if not paint_pages(writer, pages, now):
        raise InputError(tr("The PDF could not be made."))
    return searchable(bytes(buffer.data().data()))


def paint_pages(device: QPagedPaintDevice, pages: Iterable[Page], now: datetime) -> bool:
    """At true size, on a device whose origin is the paper's corner. False if the device fails."""
    require_fonts()
    painter = QPainter()
    if not painter.begin(device):
        return False
    try:
        painter.scale(device.logicalDpiX() / 72, device.logicalDpiY() / 72)
        for index, page in enumerate(pages):
            if index and not device.newPage():
                return False
            page.paint(painter, now)
    finally:
        ended = painter.end()
    return ended
