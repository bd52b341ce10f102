"""Printing and exporting. Each command takes the document and the widget to open dialogs over."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from htcp_engine.files.exports import write_blank_workbook, write_csv, write_orders, write_workbook
from htcp_engine.model.project import Project
from htcp_engine.text.translation import tr, tr_noop, trc
from htcp_gui.core.document import Document
from htcp_gui.sheets.run_list_dialog import RunListDialog
from htcp_gui.sheets.sheets_dialog import SheetsDialog
from htcp_gui.widgets.progress import write_file
from htcp_gui.widgets.prompts import file_to_save, inform

_KINDS = {".xlsx": tr_noop("Excel workbook (*.xlsx)"), ".csv": "CSV (*.csv)"}


def print_sheets(document: Document, parent: QWidget) -> None:
    if _has_charges(document, parent) and (outcome := SheetsDialog(document, parent).run()):
        document.notice.emit(outcome)


def print_run_list(document: Document, parent: QWidget) -> None:
    if not _has_charges(document, parent):
        return
    if outcome := RunListDialog(document.state, document.project.charges, document.now, parent).run():
        document.notice.emit(outcome)


def export_workbook(document: Document, parent: QWidget) -> None:
    export(
        document,
        parent,
        tr("Export the plan"),
        dated_name(document, trc("in a file name", "plan"), ".xlsx"),
        write_workbook,
    )


def export_csv(document: Document, parent: QWidget) -> None:
    if _has_charges(document, parent):
        export(document, parent, tr("Export the loads for the ERP"), dated_name(document, "loads", ".csv"), write_csv)


def export_orders(document: Document, parent: QWidget) -> None:
    export(
        document,
        parent,
        tr("Export the orders"),
        dated_name(document, trc("in a file name", "orders"), ".xlsx"),
        write_orders,
    )


def save_blank_workbook(document: Document, parent: QWidget) -> None:
    def write(path: Path, project: Project) -> None:
        write_blank_workbook(path, project.settings)

    export(document, parent, tr("Save a blank order workbook"), trc("in a file name", "Blank orders") + ".xlsx", write)


def _has_charges(document: Document, parent: QWidget) -> bool:
    if not document.project.charges:
        inform(parent, tr("There are no charges yet. Press Plan first."))
    return bool(document.project.charges)


def dated_name(document: Document, what: str, suffix: str) -> str:
    return f"{document.path.stem if document.path else 'HTCP'} {what} {document.now():%Y-%m-%d}{suffix}"


def export(document: Document, parent: QWidget, title: str, name: str, write: Callable[[Path, Project], None]) -> None:
    if not (path := file_to_save(parent, title, tr(_KINDS[Path(name).suffix]), name)):
        return
    project = document.project
    document.notice.emit(write_file(parent, path, lambda: write(path, project)))
