"""Opens the report."""

from PySide6.QtWidgets import QWidget

from htcp_gui.core.document import Document
from htcp_gui.report.dialog import ReportDialog
from htcp_gui.widgets.dialogs import run


def show_report(document: Document, parent: QWidget | None) -> None:
    run(ReportDialog(document, parent))
