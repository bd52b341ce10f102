import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from htcp_gui.orders import OrdersPage
from htcp_gui.orders.sheet import NAMES
from tests.gui.keyboard import focus_on
from tests.makers import line, project


class Desk:
    """The order page, as a planner sees it and points at it."""

    def __init__(self, page):
        self.page, self.table, self.document = page, page.table, page.document
        self.refusals, self.notices = [], []
        self.document.refused.connect(self.refusals.append)
        self.document.notice.connect(self.notices.append)

    def index(self, row, column):
        return self.page.model.index(row, NAMES.index(column))

    def click(self, row, column, modifier=Qt.KeyboardModifier.NoModifier):
        self.page.columns.reveal(column)
        self.table.scrollTo(self.index(row, column))
        point = self.table.visualRect(self.index(row, column)).center()
        QTest.mouseClick(self.table.viewport(), Qt.MouseButton.LeftButton, modifier, point)

    def select(self, first, last):
        self.click(*first)
        self.click(*last, Qt.KeyboardModifier.ShiftModifier)

    def click_heading(self, column, on_its_button=False):
        header, section = self.table.horizontalHeader(), NAMES.index(column)
        point = header.viewport().rect().center()
        point.setX(
            header.sectionViewportPosition(section) + (header.sectionSize(section) - 12 if on_its_button else 12)
        )
        QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=point)

    def shown(self, column):
        return [self.index(row, column).data() for row in range(self.page.model.rowCount() - 1)]

    def stored(self, column):
        return [row.cells.get(column) for row in self.document.project.rows]

    @property
    def cursor(self):
        return self.table.currentIndex().row(), self.table.column

    @property
    def steps(self):
        return self.document.undo_stack.index()


@pytest.fixture
def open_desk(qtbot, open_document):
    def open_desk(project):
        page = OrdersPage(open_document(project))
        qtbot.addWidget(page)
        page.resize(1366, 400)
        focus_on(page)
        return Desk(page)

    return open_desk


@pytest.fixture
def desk(open_desk):
    """WO10 and WO9 are in a charge, and WO2 waits."""
    lines = [
        line("WO10", 1000, part="Valve", quantity=2),
        line("WO9", 250.5, part="Pump"),
        line("WO2", 700, 600, "oil", part="Valve"),
    ]
    return open_desk(project(lines, None, ("F1", {"WO10": 2, "WO9": 1})))
