"""The board's page."""

from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QVBoxLayout

from htcp_engine.model.units import when
from htcp_gui.document import Document
from htcp_gui.view import DocumentView


class BoardPage(DocumentView):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._tree = QTreeWidget()
        self._tree.setHeaderLabels(["Charge", "Furnace", "Loaded"])
        self._tree.itemSelectionChanged.connect(self._select)
        QVBoxLayout(self).addWidget(self._tree)

    def refresh(self) -> None:
        self._tree.clear()
        for position, charge in enumerate(self.document.project.charges):
            QTreeWidgetItem(self._tree, [self.document.standing.name(position), charge.furnace, when(charge.loaded)])

    def _select(self) -> None:
        charges = self.document.project.charges
        self.document.select(charges[index.row()].key for index in self._tree.selectionModel().selectedRows())
