"""Refreshing the orders from their source, and setting the link up."""

from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from htcp_engine.errors import InputError
from htcp_engine.files.erp.fetching import fetch
from htcp_engine.files.erp.odbc import NotConnected
from htcp_engine.model.erp_link import QuerySource, Source
from htcp_engine.text.translation import tr
from htcp_gui.core.document import Document
from htcp_gui.core.known_sources import note_known
from htcp_gui.erp.access import access_to
from htcp_gui.erp.link_dialog import LinkDialog
from htcp_gui.importing.commands import import_refreshed
from htcp_gui.importing.reading import OrderReading, OrderWishes, read
from htcp_gui.widgets.dialogs import run
from htcp_gui.widgets.progress import Cancelled, wait_for
from htcp_gui.widgets.prompts import warn


def refresh_orders(document: Document, parent: QWidget | None) -> bool:
    """Whether the project now has the source's orders."""
    source = document.project.erp.source
    try:
        reading = _read_source(document, parent, source) if source else None
    except InputError as error:
        warn(parent, f"{error}\n\n{tr('Your orders are as they were.')}")
        return False
    except Cancelled:
        return False
    return reading is not None and import_refreshed(document, parent, reading)


def edit_link(document: Document, parent: QWidget | None) -> bool:
    """Whether orders came in: a new source is read at once."""
    before = document.project.erp
    dialog = LinkDialog(parent, before)
    if not run(dialog):
        return False
    link = dialog.link
    document.edit(tr("Link to the ERP"), lambda project: replace(project, erp=link))
    if link.export_folder and link.export_folder != before.export_folder:
        document.notice.emit(tr("The ERP's files will be written on each save."))
    return link.source != before.source and refresh_orders(document, parent)


def _read_source(document: Document, parent: QWidget | None, source: Source) -> OrderReading | None:
    project, now = document.project, document.now()

    def job(secrets: dict[str, str]) -> OrderReading:
        fetched = fetch(source, secrets)
        return read(OrderWishes(fetched.stamp.path if fetched.stamp else ""), project, now, fetched)

    if not isinstance(source, QuerySource):
        note_known(source)
        return wait_for(parent, tr("Reading {name}…", name=Path(source.path).name), partial(job, {}), only_reads=True)
    trouble = ""
    while (secrets := access_to(parent, source, trouble)) is not None:
        try:
            return wait_for(parent, tr("Asking the database…"), partial(job, secrets), only_reads=True)
        except NotConnected as error:
            if not source.asks_for:
                raise
            trouble = str(error)
    return None
