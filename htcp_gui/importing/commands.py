"""The ways into the import dialog. An import is one step of undo."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from htcp_engine.errors import InputError
from htcp_engine.project.orders.off_plan import pieces_off
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import listed, sentences
from htcp_gui.core.document import Document
from htcp_gui.core.known_sources import note_known
from htcp_gui.importing.change_words import taken_off
from htcp_gui.importing.dialog import ImportDialog
from htcp_gui.importing.reading import OrderReading
from htcp_gui.importing.routine import is_routine
from htcp_gui.importing.session import OrderSession
from htcp_gui.preview.dialog import FILE_KINDS
from htcp_gui.widgets.prompts import file_to_open


def import_orders(document: Document, parent: QWidget | None, path: Path | None = None) -> bool:
    """Whether orders came in. With no `path`, it asks for the file."""
    return bool(_import_file(document, parent, path))


def import_before_recipes(document: Document, parent: QWidget | None, path: Path | None) -> int | None:
    """Takes the orders that have no recipe yet too. Gives how many rows were left out, or None if nothing came in."""
    reading = _import_file(document, parent, path, recipes_follow=True)
    return len(reading.table.rows) - reading.taken if reading else None


def _import_file(
    document: Document, parent: QWidget | None, path: Path | None, recipes_follow: bool = False
) -> OrderReading | None:
    if path is None and not document.read_only:
        path = file_to_open(parent, tr("Import orders"), tr(FILE_KINDS))
        if path is None:
            return None
    return _run(document, parent, path or "", recipes_follow)


def import_text(document: Document, parent: QWidget | None, text: str) -> bool:
    """For a pasted block that has its headings. Lines that it lacks are left alone."""
    return bool(_run(document, parent, text))


def import_refreshed(document: Document, parent: QWidget | None, reading: OrderReading) -> bool:
    """With no dialog, if there is nothing to decide."""
    if not is_routine(reading):
        return bool(_run(document, parent, reading))
    rows = document.project.rows
    if not document.edit(tr("Refresh orders"), reading.merged_into):
        return False
    if document.project.rows == rows:
        said = tr("Refreshed the orders: nothing has changed.")
    else:
        said = tr("Refreshed the orders: {changes}. Undo takes it back.", changes=_changes(reading))
    if faulty := len(reading.faults):
        said = sentences(said, trn("{count:,} row still has a fault.", "{count:,} rows still have a fault.", faulty))
    document.notice.emit(said)
    return True


def _changes(reading: OrderReading) -> str:
    assert reading.merge
    new, changed, gone = (
        [one.id for one in some] for some in (reading.merge.new, reading.merge.changed, reading.merge.missing)
    )
    parts = (
        new and trn("{count:,} new ({ids:some})", "{count:,} new ({ids:some})", len(new), ids=new),
        changed and trn("{count:,} changed ({ids:some})", "{count:,} changed ({ids:some})", len(changed), ids=changed),
        gone and trn("{count:,} finished and removed", "{count:,} finished and removed", len(gone)),
    )
    return listed(filter(None, parts)) or reading.outcome


def _run(
    document: Document, parent: QWidget | None, source: Path | str | OrderReading, recipes_follow: bool = False
) -> OrderReading | None:
    if document.read_only:
        document.refused.emit(document.read_only)
        return None
    session = OrderSession(document, source, recipes_follow)
    accepted = ImportDialog(session, parent).run()
    reading = session.reading
    if not (accepted and reading and reading.merge and document.edit(tr("Import orders"), reading.merged_into)):
        return None
    if reading.fetched.source:
        note_known(reading.fetched.source)
    said = trn(
        "Imported {count:,} order: {outcome}.",
        "Imported {count:,} orders: {outcome}.",
        reading.taken,
        outcome=reading.outcome,
    )
    if reading.merge.off_plan:
        said = sentences(said, taken_off(pieces_off(reading.merge.off_plan)))
    try:
        reading.remember()
    except InputError as error:
        said = sentences(said, tr("Your choices could not be noted for next time: {error}", error=error))
    document.notice.emit(said)
    return reading
