"""The page of orders: the table, with its search, filters and hints around it."""

from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QMenu, QVBoxLayout

from htcp_engine.project.orders.row_edits import prepare_edits
from htcp_engine.text.translation import tr
from htcp_gui.core.document import Document
from htcp_gui.core.worker import Worker
from htcp_gui.orders.bar import Hint, OrderBar
from htcp_gui.orders.columns import ColumnChooser, ColumnMenu
from htcp_gui.orders.commands import Commands
from htcp_gui.orders.fill_handle import FillHandle
from htcp_gui.orders.filter_box import FilterBox
from htcp_gui.orders.footer import Footer
from htcp_gui.orders.model import OrderModel
from htcp_gui.orders.selection import TableSelection
from htcp_gui.orders.sheet import NAMES, label_of
from htcp_gui.orders.table import OrderTable
from htcp_gui.widgets.view import DocumentView

_LONG = 2000  # rows


class OrdersPage(DocumentView):
    """Actions that are added to it appear in the table's context menu."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.model = OrderModel(document, self)
        self.table = OrderTable(self.model)
        self.table.place_cursor(0, "id")
        self.columns = ColumnChooser(self.table)
        self.commands = Commands(self.table)
        self.handle = FillHandle(self.table)
        self.handle.dragged.connect(self.commands.repeat_down)
        self._selection = TableSelection(self.table)
        self._next_fault = self._action(tr("Next fault"), self.next_fault, "F8")
        # After an import the focus is seldom in the table.
        self._next_fault.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        self._to_board = self._action(tr("Show on the board"), self.show_on_board, "Ctrl+B")
        self._filter = self._action(tr("Sort or filter this column…"), self.open_filter, "Ctrl+Shift+L")
        self.bar = OrderBar(self.table, self.columns, self.commands.on_rows, self._next_fault)
        self.bar.rows_menu.aboutToShow.connect(self._offer_step)
        self.hint = Hint(self.model, self.add_recipes, self.next_caution)
        self.footer = Footer(self.table)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 4)
        layout.setSpacing(4)
        for widget in (self.bar, self.hint, self.table, self.footer):
            layout.addWidget(widget)
        self.setFocusProxy(self.table)
        self.table.setFocus()
        for header in self.table.headers:
            header.sectionClicked.connect(self._sort)
            header.filter_wanted.connect(self.open_filter)
            header.customContextMenuRequested.connect(self._open_heading_menu)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._open_menu)
        self.model.rearranged.connect(self._show_surroundings)
        document.selection_changed.connect(self._follow_selection)

    def focus_search(self) -> None:
        self.bar.search.setFocus()
        self.bar.search.selectAll()

    def is_editing(self) -> bool:
        return self.table.editor is not None

    def refresh(self) -> None:
        before, own = self.model.sheet, self.model.editing
        self.model.refresh(typing=self.is_editing())
        after = self.model.sheet
        arrived = len(after.rows) > 2 * len(before.rows) + 1
        new_units = after.notation.units is not before.notation.units
        self.columns.update(afresh=after.project.id != before.project.id or new_units or (arrived and not own))
        if after.rows is not before.rows:
            self.columns.widen(before.rows)
        self.commands.update()
        self._show_surroundings()
        if own:
            self._selection.tell()  # an id may have changed
        elif arrived or after.project.id != before.project.id:
            self._prepare()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._prepare()
        self._follow_selection()

    def next_fault(self) -> None:
        """Go to the next faulty cell, even if a filter or the choice of columns hides it."""
        self.table.finish_typing()
        faults = {p: [n for n in NAMES if n in causes] for p, causes in self.model.sheet.faults.items()}
        self._go_to_next({position: columns for position, columns in faults.items() if columns})

    def next_caution(self) -> None:
        self.table.finish_typing()
        sheet, marked = self.model.sheet, dict[str, list[str]]()
        for line, column in sorted(sheet.cautions, key=lambda cell: NAMES.index(cell[1])):
            marked.setdefault(line, []).append(column)
        self._go_to_next({position: marked[row.id] for position, row in enumerate(sheet.rows) if row.id in marked})

    def _go_to_next(self, marked: dict[int, list[str]]) -> None:
        """`marked` has columns, by the row's position."""
        if not marked:
            return
        if marked.keys().isdisjoint(self.model.order):
            self.model.arrange(self.model.arrangement.unfiltered())
        cells = [(row, NAMES.index(n)) for row, p in enumerate(self.model.order) for n in marked.get(p, ())]
        here = self.table.currentIndex().row(), self.table.currentIndex().column()
        row, section = next((cell for cell in cells if cell > here), cells[0])
        self.columns.reveal(NAMES[section])
        self.table.go_to(row, NAMES[section])
        self.table.setFocus()

    def show_on_board(self) -> None:
        self._selection.tell()
        lines, state = self.document.selected_lines, self.document.state
        places = sorted({visit.charge for name in lines for visit in state.report.visits.get(name, ())})
        self.document.select([state.project.charges[place].key for place in places], lines)
        self.document.page_wanted.emit("board")

    def add_recipes(self) -> None:
        from htcp_gui.settings import edit_settings  # not needed to show the window

        edit_settings(self.document, self, "recipes")

    def open_filter(self, column: str = "") -> None:
        self.table.finish_typing()
        column, header = column or self.table.column, self.table.headers[0]
        left = 0 if column == "id" else max(header.sectionViewportPosition(NAMES.index(column)), 0)
        box = FilterBox(self.model, column, self)
        box.adjustSize()
        box.move(header.mapToGlobal(QPoint(min(left, header.width() - box.width()), header.height())))
        box.show()

    def _sort(self, section: int) -> None:
        """Up, then down, then back to the rows' own order."""
        self.table.finish_typing()
        old, column = self.model.arrangement, NAMES[section]
        again = old.sort == column
        self.model.arrange(
            replace(old, sort="" if again and old.descending else column, descending=again and not old.descending)
        )

    def _prepare(self) -> None:
        """In the background, so that the first entry in a long table is as quick as the others."""
        sheet = self.model.sheet

        def prepare(*_: object) -> None:
            prepare_edits(sheet.project)
            sheet.notation.read("weight_kg", ["1"])  # this loads the importer's words

        if len(sheet.rows) > _LONG:
            Worker(prepare).begin()

    def _show_surroundings(self) -> None:
        for part in (self.bar, self.hint, self.footer, self.handle):
            part.refresh()

    def _follow_selection(self) -> None:
        if self.isVisible() and self.model.sheet.state is self.document.state:
            self._selection.listen()

    def _offer_step(self) -> None:
        """The window's own action for it, once the page has that."""
        self._selection.tell()
        self.bar.rows_menu.addActions([action for action in self.actions() if action.objectName() == "add_step"])

    def _open_menu(self, point: QPoint) -> None:
        menu = self._menu()
        self._selection.tell()
        self._to_board.setEnabled(bool(self.document.selected_lines))
        menu.aboutToHide.connect(lambda: self._to_board.setEnabled(True))
        for group in (self.commands.on_cells, self.commands.on_rows, [self._to_board, *self.actions()], [self._filter]):
            menu.addActions(group)
            menu.addSeparator()
        if self.model.sheet.lacking_recipes and not self.document.read_only:
            menu.addAction(tr("Add the missing recipes…"), self.add_recipes)
        menu.popup(self.table.viewport().mapToGlobal(point))

    def _open_heading_menu(self, point: QPoint) -> None:
        menu, header = self._menu(), self.table.headers[0]
        section = 0 if point.x() < header.sectionSize(0) else header.logicalIndexAt(point)
        if section > 0:
            text = tr("Hide {column}", column=label_of(NAMES[section]))
            menu.addAction(text, lambda: self.columns.choose(NAMES[section], False))
        menu.addMenu(ColumnMenu(self.columns, menu))
        menu.popup(header.mapToGlobal(point))

    def _menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return menu

    def _action(self, text: str, act: Callable[[], None], key: str) -> QAction:
        action = QAction(text, self)
        action.setShortcut(key)
        action.triggered.connect(lambda: act())
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.table.addAction(action)
        return action
