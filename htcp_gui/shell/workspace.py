"""What commands act on: the document, its file, the planner and the pages. It knows nothing of menus."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget, QTabWidget, QWidget

from htcp_engine.files.project_file import is_project
from htcp_gui.board import BoardPage
from htcp_gui.core.document import Document
from htcp_gui.erp.feedback import Feedback
from htcp_gui.erp.watch import SourceWatch
from htcp_gui.history import HistoryPage
from htcp_gui.orders import OrdersPage
from htcp_gui.progress.planner import Planner
from htcp_gui.saving.file_controller import FileController
from htcp_gui.status import StatusPage
from htcp_gui.timetable import TimetablePage
from htcp_gui.widgets.dialogs import run


class Workspace(QMainWindow):
    start_page_left = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document: Document = document
        self.files: FileController = FileController(document, self)
        self.planner: Planner = Planner(document, self)
        self.source_watch, self.feedback = SourceWatch(document, self), Feedback(document, self)
        self.orders, self.board, self.status = OrdersPage(document), BoardPage(document), StatusPage(document)
        self.history = HistoryPage(document)
        self.pages: dict[str, QWidget] = {
            "orders": self.orders,
            "board": self.board,
            "timetable": TimetablePage(document),
            "history": self.history,
            "status": self.status,
        }
        self.toolbar = self.addToolBar("Main")
        self._tabs = QTabWidget(documentMode=True)
        self._work = QWidget()
        self._screens = QStackedWidget()  # the start page, and the work

    @property
    def begun(self) -> bool:
        """Whether the start screen has given way to a project."""
        return self._screens.currentWidget() is self._work

    def run_command(self, act: Callable[["Workspace"], object], checked: bool = False) -> None:
        # A cell that is still being typed in counts: leaving it commits it.
        focus = QApplication.focusWidget()
        if focus and self.orders.isAncestorOf(focus):
            focus.clearFocus()
            self.orders.setFocus()
        act(self)

    def open_path(self, path: Path) -> None:
        if is_project(path):
            self.files.open(path)
        elif self.begun:
            self.import_orders(path)
        else:
            self.guide(path)

    def import_orders(self, path: Path | None = None) -> None:
        from htcp_gui.importing import import_orders  # on first use, so that the window starts quickly

        if import_orders(self.document, self, path):
            self._leave_start_page()
            self.show_page("orders")

    def guide(self, export: Path | None = None) -> None:
        from htcp_gui.start.guide import Guide

        run(Guide(self.document, self.planner, self, export))
        if self.document.modified:
            self._leave_start_page()

    def link_to_erp(self) -> None:
        from htcp_gui.erp.commands import edit_link

        if edit_link(self.document, self):
            self.show_page("orders")
        if self.document.modified:
            self._leave_start_page()

    def show_page(self, name: str) -> None:
        self._tabs.setCurrentWidget(self.pages[name])

    def find_order(self) -> None:
        page = self._tabs.currentWidget()
        if not hasattr(page, "focus_search"):
            self.show_page("orders")
        getattr(page, "focus_search", self.orders.focus_search)()

    def show_chart(self) -> None:
        """Of the charge that is selected in the history, which at first is the latest."""
        self.show_page("history")
        self.history.refresh()
        self.history.chart.trigger()

    def next_fault(self) -> None:
        self.show_page("orders")
        self.orders.next_fault()

    def _leave_start_page(self) -> None:
        self._screens.setCurrentWidget(self._work)
        self.toolbar.show()
        self.start_page_left.emit()
