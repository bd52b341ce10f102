"""The ways into the import dialog. An import is one step of undo."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from htcp_engine.errors import InputError
from htcp_engine.project.orders.off_plan import pieces_off
from htcp_engine.text.units import count
from htcp_gui.core.document import Document
from htcp_gui.importing.change_words import taken_off
from htcp_gui.importing.dialog import ImportDialog
from htcp_gui.importing.session import OrderSession
from htcp_gui.preview.dialog import FILE_KINDS
from htcp_gui.widgets.prompts import file_to_open


def import_orders(document: Document, parent: QWidget | None, path: Path | None = None) -> bool:
    """Whether orders came in. With no `path`, it asks for the file."""
    if path is None and not document.read_only:
        path = file_to_open(parent, "Import orders", FILE_KINDS)
        if path is None:
            return False
    return _run(document, parent, path or "")


def import_text(document: Document, parent: QWidget | None, text: str) -> bool:
    """For a pasted block that has its headings. Lines that it lacks are left alone."""
    return _run(document, parent, text)


def _run(document: Document, parent: QWidget | None, source: Path | str) -> bool:
    if document.read_only:
        document.refused.emit(document.read_only)
        return False
    session = OrderSession(document, source)
    accepted = ImportDialog(session, parent).run()
    reading = session.reading
    if not (accepted and reading and reading.merge and document.edit("Import orders", reading.merged_into)):
        return False
    said = f"Imported {count(reading.taken, 'order')}: {reading.outcome}."
    if reading.merge.off_plan:
        said += f" {taken_off(pieces_off(reading.merge.off_plan))}."
    try:
        reading.remember()
    except InputError as error:
        said += f" Your choices could not be noted for next time: {error}"
    document.notice.emit(said)
    return True
