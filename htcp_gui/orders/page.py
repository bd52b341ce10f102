"""The page of orders."""

from PySide6.QtWidgets import QTableWidget, QTableWidgetItem, QVBoxLayout

from htcp_engine.model.columns import REQUIRED
from htcp_gui.document import Document
from htcp_gui.view import DocumentView


class OrdersPage(DocumentView):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.table = QTableWidget(0, len(REQUIRED))
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        QVBoxLayout(self).addWidget(self.table)

    def focus_search(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self.table.setRowCount(len(self.document.project.rows))
        for position, row in enumerate(self.document.project.rows):
            for place, name in enumerate(REQUIRED):
                self.table.setItem(position, place, QTableWidgetItem(str(row.cells.get(name, ""))))
