"""What stands above the table: search, quick filters and buttons, and a hint of what to do next."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QColor, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QMenu, QPushButton, QToolButton, QWidget

from htcp_engine.project.orders.cautions import cautions, summary
from htcp_engine.text.language import pgettext
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import number, some_of
from htcp_gui.orders.arrangement import Arrangement
from htcp_gui.orders.columns import ColumnChooser, ColumnMenu
from htcp_gui.orders.model import OrderModel
from htcp_gui.orders.sheet import QUICK_FILTERS
from htcp_gui.orders.table import OrderTable
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.theme import colours, icon

_MOST_GRADES = 8
_EMPTY = tr_noop(
    "There are no orders yet. Import your spreadsheet, paste rows from Excel with their headings, or type below. "
    "A line needs an order number, a piece weight, and either a grade with a recipe or a temperature and a cooling."
)


class OrderBar(QWidget):
    def __init__(
        self, table: OrderTable, columns: ColumnChooser, on_rows: Sequence[QAction], next_fault: QAction
    ) -> None:
        super().__init__()
        self._table, self._model = table, table.orders
        self.search = QLineEdit(placeholderText=tr("Search the orders"), clearButtonEnabled=True)
        self.search.setMaximumWidth(260)
        self.search.setAccessibleName(tr("Search the orders"))
        self.search.textEdited.connect(self._search)
        self.quick = {name: _button(name) for name in QUICK_FILTERS}
        for name, button in self.quick.items():
            button.setCheckable(True)
            button.clicked.connect(lambda checked, name=name: self._choose(name if checked else ""))
        self._show_all = _button(tr("Show all"))
        self._show_all.setToolTip(tr("Take off every filter and the sort"))
        self._show_all.clicked.connect(self._clear)
        self._next_fault = _button(tr("Next fault"))
        self._next_fault.setToolTip(next_fault.shortcut().toString())
        self._next_fault.clicked.connect(next_fault.trigger)
        self._rows, self._columns = QPushButton(tr("Rows")), QPushButton(tr("Columns"))
        self.rows_menu = QMenu(self)
        self._rows.setMenu(self.rows_menu)
        self._columns.setMenu(ColumnMenu(columns, self))
        self.rows_menu.addActions(on_rows)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.search, *self.quick.values(), self._show_all):
            layout.addWidget(widget)
        layout.addStretch()
        for widget in (self._next_fault, self._rows, self._columns):
            widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the cursor in the table
            layout.addWidget(widget)

    def refresh(self) -> None:
        sheet, arrangement = self._model.sheet, self._model.arrangement
        if self.search.text() != arrangement.search:
            self.search.setText(arrangement.search)
        for name, button in self.quick.items():
            how_many, chosen = sheet.how_many(name), name == arrangement.quick
            button.setText(f"{pgettext('lines to show', name)} ({number(how_many)})")
            button.setChecked(chosen)
            button.setEnabled(chosen or how_many > 0)
        self._show_all.setVisible(arrangement.filtered or bool(arrangement.sort))
        self._show_all.setIcon(icon("filter-off-outline"))
        self._next_fault.setVisible(bool(sheet.faults))
        self._next_fault.setIcon(icon("alert-circle", colours().bad))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._search("")
            self._table.setFocus()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Down):
            self._table.go_to(0, "id")
            self._table.setFocus()
        else:
            super().keyPressEvent(event)

    def _search(self, text: str) -> None:
        self._model.arrange(replace(self._model.arrangement, search=text))

    def _choose(self, name: str) -> None:
        self._table.finish_typing()
        self._model.arrange(replace(self._model.arrangement, quick=name))

    def _clear(self) -> None:
        self._table.finish_typing()
        self._model.arrange(Arrangement())


class Hint(QWidget):
    def __init__(self, model: OrderModel, add_recipes: Callable[[], None], next_caution: Callable[[], None]) -> None:
        super().__init__()
        self._model = model
        self.words = label(wrap=True)
        self.button = QPushButton()
        self.button.clicked.connect(lambda: add_recipes() if model.sheet.lacking_recipes else next_caution())
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 4, 4, 4)
        layout.addWidget(self.words, 1)
        layout.addWidget(self.button)

    def refresh(self) -> None:
        grades = self._model.sheet.lacking_recipes
        self.words.setText(self._text(grades))
        self.button.setText(tr("Add recipes…") if len(grades) > 1 else tr("Add a recipe…") if grades else tr("Show"))
        self.button.setVisible(not self._model.document.read_only if grades else bool(self._model.sheet.cautions))
        self.setVisible(bool(self.words.text()))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            sheet = self._model.sheet
            shade = colours().warning_soft if sheet.lacking_recipes or sheet.cautions else colours().selected
            painter.fillRect(self.rect(), QColor(shade))

    def _text(self, grades: Sequence[str]) -> str:
        if grades:
            names = some_of([grade[:40] for grade in grades], _MOST_GRADES)
            return tr(
                "There is no recipe for {names}. Those lines can't be planned until they have a temperature.",
                names=names,
            )
        if not self._model.sheet.rows:
            return tr(_EMPTY)
        if self._model.order:
            return summary(found).text if (found := cautions(self._model.sheet.state)) else ""
        if self._model.arrangement.filtered:
            return tr("No line passes the search and the filters. Show all brings them back.")
        return tr("Every line is finished. Import the next orders, or type them below.")


def _button(text: str) -> QToolButton:
    button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setText(text)
    return button
