"""Over each column of the file, a button that says what the column is read as, and lets the planner change that."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QHeaderView, QMenu, QPushButton, QTableView

from htcp_engine.files.orders.answers import with_column, with_id_part, with_unit
from htcp_engine.files.orders.fields import FIELDS, units_of
from htcp_engine.files.orders.sheet import letter
from htcp_engine.files.orders.table import SourceTable
from htcp_engine.model.choices import UNUSED, Choices
from htcp_engine.text.translation import tr
from htcp_gui.widgets.plain_text import caption, tip
from htcp_gui.widgets.theme import colours, icon

_MARGIN = 2


class FieldMenu(NamedTuple):
    """What a column can be read as."""

    usual: Sequence[str]
    groups: Mapping[str, Sequence[str]]  # by the submenu's title


class ColumnHeader(QHeaderView):
    chosen = Signal(object)  # Choices

    def __init__(self, view: QTableView, fields: FieldMenu) -> None:
        super().__init__(Qt.Orientation.Horizontal, view)
        self.buttons: list[QPushButton] = []
        self._fields = fields
        self._table: SourceTable | None = None
        self._button_height = self.fontMetrics().height() + 8
        self.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.setTextElideMode(Qt.TextElideMode.ElideRight)
        self.sectionResized.connect(self.place_buttons)
        self.geometriesChanged.connect(self.place_buttons)

    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), self.fontMetrics().height() + self._button_height + 5 * _MARGIN)

    def show_table(self, table: SourceTable) -> None:
        self._table = table
        for column in range(len(self.buttons), len(table.fields)):
            self.buttons.append(self._button(column))
        while len(self.buttons) > len(table.fields):
            self.buttons.pop().deleteLater()
        doubtful = {column for question in table.questions for column in question.columns}
        units = {column.index: column.style.unit for column in table.columns}
        for column, (button, name) in enumerate(zip(self.buttons, table.fields, strict=True)):
            text = FIELDS[name].label if name else tr("Unit") if column in table.unit_columns else tr("not used")
            if name == "id" and table.fields.count(name) > 1:
                text = tr("{column}, part {number}", column=text, number=table.fields[: column + 1].count(name))
            button.setText(f"{text} ({units[column]})" if units.get(column) else text)
            button.setIcon(icon("help-circle", colours().warning) if column in doubtful else QIcon())
            button.setToolTip(tip(FIELDS[name].help if name else tr("Click to say what this column holds.")))
            palette = button.palette()
            palette.setColor(QPalette.ColorRole.ButtonText, QColor(colours().accent if name else colours().muted))
            button.setPalette(palette)

    def least_widths(self) -> list[int]:
        width = self.fontMetrics().horizontalAdvance
        return [width(button.text()) + (30 if button.icon().isNull() else 50) for button in self.buttons]

    def place_buttons(self) -> None:
        top = self.height() - self._button_height - _MARGIN - 1
        for column, button in enumerate(self.buttons):
            left, width = self.sectionViewportPosition(column) + _MARGIN, self.sectionSize(column) - 2 * _MARGIN - 1
            button.setGeometry(QRect(left, top, width, self._button_height))

    def _button(self, column: int) -> QPushButton:
        button = QPushButton(self.viewport())
        button.setAutoDefault(False)
        button.setAccessibleName(tr("What column {name} holds", name=letter(column)))
        menu = QMenu(button)
        menu.aboutToShow.connect(partial(self._fill_menu, menu, column))
        button.setMenu(menu)
        button.show()
        return button

    def _fill_menu(self, menu: QMenu, column: int) -> None:
        table = self._table
        if table is None:
            return
        menu.clear()
        now = table.fields[column]

        def offer(into: QMenu, text: str, choices: Choices, checked: bool) -> None:
            action = into.addAction(caption(text), partial(self.chosen.emit, choices))
            action.setCheckable(checked)
            action.setChecked(checked)

        if used := next((one for one in table.columns if one.index == column and one.field.measure), None):
            for unit in units_of(used.field):
                offer(menu, tr("In {unit}", unit=unit), with_unit(table, column, unit), unit == used.style.unit)
            menu.addSeparator()
        offer(menu, tr("Not used"), with_column(table, column, UNUSED), not now)
        for name in self._fields.usual:
            offer(menu, FIELDS[name].label, with_column(table, column, name), name == now)
            if name == "id" and now != name and name in table.fields:
                offer(menu, tr("Order, a further part (such as a position)"), with_id_part(table, column), False)
        menu.addSeparator()
        for title, names in self._fields.groups.items():
            group = menu.addMenu(tr(title))
            for name in names:
                offer(group, FIELDS[name].label, with_column(table, column, name), name == now)
