"""The box that drops from a heading: sort by the column, or tick the values to show."""

from collections.abc import Collection, Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QAbstractListModel, QModelIndex, QObject, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QListView,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from htcp_engine.model.columns import COLUMNS
from htcp_engine.text.translation import tr, tr_noop
from htcp_gui.orders.arrangement import in_order
from htcp_gui.orders.model import OrderModel
from htcp_gui.widgets.tables import Index
from htcp_gui.widgets.theme import icon

_ROOT = QModelIndex()
_TICK, _TICKED, _UNTICKED = Qt.ItemDataRole.CheckStateRole, Qt.CheckState.Checked, Qt.CheckState.Unchecked
_BY_SIZE = tr_noop("Smallest first"), tr_noop("Largest first")
_SORTS = {"whole": _BY_SIZE, "number": _BY_SIZE, "date": (tr_noop("Earliest first"), tr_noop("Latest first"))}
_Button = QDialogButtonBox.StandardButton


class FilterBox(QDialog):
    def __init__(self, model: OrderModel, column: str, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._model, self._column = model, column
        allowed = model.arrangement.allowed
        self._others = {name: texts for name, texts in allowed.items() if name != column}
        passing = replace(model.arrangement, allowed=self._others).passing(model.sheet)
        texts = model.sheet.texts(column)
        self._all = list(dict.fromkeys(texts[position] for position in in_order(model.sheet, column, passing)))
        self.values = _Values(self._all, allowed.get(column, self._all), self)
        self.search = QLineEdit(placeholderText=tr("Search"), clearButtonEnabled=True)
        self.every = QCheckBox(tr("All"))
        self._buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self._buttons.addButton(tr("No filter"), QDialogButtonBox.ButtonRole.ResetRole).clicked.connect(self._clear)
        self._lay_out()
        self.search.textChanged.connect(self._narrow)
        self.every.clicked.connect(self.values.tick_all)
        self.values.dataChanged.connect(self._show_ticks)
        self._buttons.accepted.connect(self._apply)
        self._buttons.rejected.connect(self.reject)
        self._show_ticks()
        self.search.setFocus()

    def _lay_out(self) -> None:
        sorting = QHBoxLayout()
        up, down = _SORTS.get(
            COLUMNS[self._column].kind if self._column in COLUMNS else "", (tr_noop("A to Z"), tr_noop("Z to A"))
        )
        for text, name, descending in ((up, "arrow-up", False), (down, "arrow-down", True)):
            button = QPushButton(icon(name), tr(text), autoDefault=False)
            button.clicked.connect(lambda _=False, descending=descending: self._sort(descending))
            sorting.addWidget(button)
        values = QListView(uniformItemSizes=True, layoutMode=QListView.LayoutMode.Batched)
        values.setModel(self.values)
        layout = QVBoxLayout(self)
        layout.addLayout(sorting)
        for widget in (self.search, self.every, values, self._buttons):
            layout.addWidget(widget)
        self._buttons.button(_Button.Ok).setDefault(True)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(self.palette().placeholderText().color())
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def _narrow(self, text: str) -> None:
        self.values.show([value for value in self._all if text.strip().casefold() in value.casefold()])

    def _show_ticks(self) -> None:
        self.every.setChecked(len(self.values.ticked) == len(self.values.texts))
        self._buttons.button(_Button.Ok).setEnabled(bool(self.values.ticked))

    def _sort(self, descending: bool) -> None:
        self._arrange(sort=self._column, descending=descending)

    def _clear(self) -> None:
        self._arrange(allowed=self._others)

    def _apply(self) -> None:
        ticked = frozenset(self.values.ticked)
        self._arrange(allowed=self._others | ({self._column: ticked} if len(ticked) < len(self._all) else {}))

    def _arrange(self, **changes: Any) -> None:
        self._model.arrange(replace(self._model.arrangement, **changes))
        self.accept()


class _Values(QAbstractListModel):
    def __init__(self, texts: Sequence[str], ticked: Collection[str], parent: QObject) -> None:
        super().__init__(parent)
        self.texts, self.ticked = texts, set(texts).intersection(ticked)

    def show(self, texts: Sequence[str]) -> None:
        self.beginResetModel()
        self.texts = texts
        self.endResetModel()
        self.tick_all(True)

    def tick_all(self, ticked: bool) -> None:
        self.ticked = set(self.texts if ticked else ())
        self.dataChanged.emit(self.index(0), self.index(len(self.texts) - 1))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.texts)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsUserCheckable

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        text = self.texts[index.row()]
        if role == _TICK:
            return _TICKED if text in self.ticked else _UNTICKED
        return (" ".join(text.split()) or tr("(empty)")) if role == Qt.ItemDataRole.DisplayRole else None

    def setData(self, index: Index, value: Any, role: int = _TICK) -> bool:
        (self.ticked.add if Qt.CheckState(value) == _TICKED else self.ticked.discard)(self.texts[index.row()])
        self.dataChanged.emit(index, index)
        return True
