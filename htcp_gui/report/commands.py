"""Opens the report."""

from PySide6.QtWidgets import QWidget

from htcp_gui.document import Document
from htcp_gui.parts.dialogs import run
from htcp_gui.report.dialog import ReportDialog


def show_report(document: Document, parent: QWidget | None) -> None:
    run(ReportDialog(document, parent))
