"""The main window. It only assembles the parts."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QMargins, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QSizePolicy, QSplitter, QVBoxLayout

from htcp_engine.model.problem import now
from htcp_engine.text.translation import tr, tr_noop
from htcp_gui.charge_panel import ChargePanel
from htcp_gui.core.document import Document
from htcp_gui.core.preferences import preferences
from htcp_gui.lifecycle.report_intake import ReportIntake
from htcp_gui.progress.panel import ProgressPanel
from htcp_gui.sheets.folder import SheetFolder
from htcp_gui.sheets.folder_bar import FolderBar
from htcp_gui.shell.banner import Banner
from htcp_gui.shell.bars import Bars, make_actions, page_title
from htcp_gui.shell.menus import FOR_A_CHARGE, FOR_A_LINE
from htcp_gui.shell.new_project import project_on_this_pc
from htcp_gui.shell.totals import Totals
from htcp_gui.shell.workspace import Workspace
from htcp_gui.start.page import StartPage
from htcp_gui.widgets.dropping import dropped_files
from htcp_gui.widgets.plain_text import label, without_mnemonic
from htcp_gui.widgets.prompts import warn

_COMPILING = tr_noop("Getting the planner ready for this PC. That takes a minute or two, and happens only once.")
_NOTICE_MS = 10_000
_LEAST_PAGE_HEIGHT = 120
_FRAME = QMargins(0, 32, 0, 0)  # room for the title bar


class MainWindow(Workspace):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.commands = make_actions(self)
        self.panel = ChargePanel(document)
        self.totals = Totals(document, self.planner)
        self.banner = Banner(document, self.planner, self.commands)
        self.progress = ProgressPanel(self.planner, self.commands["stop"])
        self.start_page = StartPage(self.commands)
        self._sheet_folder = SheetFolder(document)
        self.folder_bar = FolderBar(document, self._sheet_folder)
        self.intake = ReportIntake(document, lambda: self.planner.running or self.orders.is_editing(), self)
        self._compiling = label(tr(_COMPILING), muted=True)
        self._assemble()
        self.bars = Bars(self, self.commands)
        self._connect()
        self._show_project()
        self._restore_geometry()

    def get_ready(self, path: Path | None) -> None:
        """The slow part of starting, for when the window already shows."""
        self.planner.warmer.begin()
        self.progress.curves.clear()
        if not self.files.recover() and path:
            self.open_path(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_leave():
            event.ignore()
            return
        self.source_watch.stop()
        self.feedback.finish(self)
        self.planner.abandon()
        self.planner.warmer.close()
        self.intake.stop()
        self.files.close()
        preferences().setValue("window", self.saveGeometry())
        event.accept()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "bars"):
            self.bars.colour()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.bars.fit()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropped_files(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = dropped_files(event)
        event.acceptProposedAction()
        QTimer.singleShot(0, self, lambda: self._open_all(paths))

    def _open_all(self, paths: list[Path]) -> None:
        for path in paths:
            self.open_path(path)

    def _assemble(self) -> None:
        for name, page in self.pages.items():
            self._tabs.addTab(page, without_mnemonic(page_title(name)))
        for widget in (self.board, self.pages["timetable"], self.panel):
            widget.addActions([self.commands[name] for name in FOR_A_CHARGE])
        for widget in (self.orders, self.status.table):
            widget.addActions([self.commands[name] for name in FOR_A_LINE])
        sides = QSplitter(childrenCollapsible=False)
        sides.addWidget(self._tabs)
        sides.addWidget(self.panel)
        sides.setStretchFactor(0, 1)
        sides.setMinimumHeight(_LEAST_PAGE_HEIGHT)  # or opening the plots would push the window off a small screen
        layout = QVBoxLayout(self._work)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.totals)
        layout.addWidget(self.folder_bar)
        layout.addWidget(self.banner)
        layout.addWidget(sides, 1)
        layout.addWidget(self.progress)
        self._screens.addWidget(self.start_page)
        self._screens.addWidget(self._work)
        self.setCentralWidget(self._screens)
        self.statusBar().addPermanentWidget(self._compiling)
        self.setAcceptDrops(True)
        for widget in (self._compiling, self.toolbar, self.panel):
            widget.hide()

    def _connect(self) -> None:
        document, planner = self.document, self.planner
        for signal in (document.changed, document.selection_changed, planner.began, planner.ended, self.files.saved):
            signal.connect(self._show_state)
        document.undo_stack.cleanChanged.connect(self._show_state)
        document.refused.connect(lambda text: warn(QApplication.activeModalWidget() or self, text))
        document.notice.connect(lambda text: self.statusBar().showMessage(text, _NOTICE_MS))
        document.page_wanted.connect(self.show_page)
        self._sheet_folder.trouble.connect(self.banner.show_folder_trouble)
        self.intake.trouble.connect(self.banner.show_reports_trouble)
        self.files.saved.connect(self.folder_bar.saved)
        self.files.saved.connect(self.feedback.saved)
        self.feedback.changed.connect(self._show_state)
        for part in (self.feedback, self.source_watch):
            self.banner.add_source(part.notices, part.changed)
        self.files.restored.connect(self._sheet_folder.compare)
        planner.planned.connect(self._show_plan)
        self.document.changed.connect(self._plan_changed)
        planner.warmer.changed.connect(lambda: self._compiling.setVisible(planner.warmer.compiling))
        self.files.opened.connect(self._project_opened)
        self.start_page_left.connect(self.bars.fit)
        self.start_page_left.connect(self._show_state)
        self.start_page.chosen.connect(self.open_path)
        self._tabs.currentChanged.connect(self._page_turned)
        self._tabs.tabBarClicked.connect(self._tab_clicked)

    def _tab_clicked(self, index: int) -> None:
        """One opens the history to look something up, so a heat number can be typed at once."""
        if self._tabs.widget(index) is self.history:
            self.show_page("history")
            self.history.focus_search()

    def _page_turned(self) -> None:
        # Or the widest page and the panel, which never show together, would set the window's least width.
        for page in self.pages.values():
            across = QSizePolicy.Policy.Preferred if page is self._tabs.currentWidget() else QSizePolicy.Policy.Ignored
            page.setSizePolicy(across, QSizePolicy.Policy.Preferred)
        self._tabs.updateGeometry()
        self.panel.charge.put_lines_first(self._tabs.currentWidget() is not self.board)
        self.panel.setVisible(self._shows_plan())

    def _shows_plan(self) -> bool:
        return self._tabs.currentWidget() in (self.board, self.pages["timetable"])

    def _plan_changed(self) -> None:
        self.progress.follow(self.document.project.start)

    def _show_plan(self) -> None:
        # Not from under a planner who is typing in the table meanwhile.
        if not self._shows_plan() and not self.orders.is_editing():
            self.show_page("board")

    def _project_opened(self) -> None:
        self.planner.abandon()
        self.progress.hide()
        self._leave_start_page()
        self._show_project()

    def _show_project(self) -> None:
        project = self.document.project
        if project.rows:
            self._leave_start_page()
        self.show_page("board" if project.charges else "orders")
        self._show_state()

    def _show_state(self) -> None:
        document = self.document
        name = document.path.stem if document.path else document.project.settings.shop.name or tr("New project")
        name = (tr("{name} (read-only)", name=name) if document.read_only else name).replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – HTCP" if self.begun else "HTCP[*]")
        self.setWindowModified(document.modified)
        self.bars.enable()

    def _restore_geometry(self) -> None:
        stored = preferences().value("window")
        if not (isinstance(stored, QByteArray) and self.restoreGeometry(stored)):
            self.resize(QSize(1500, 900).boundedTo(self.screen().availableSize().shrunkBy(_FRAME)))


def new_window() -> MainWindow:
    """On the start screen."""
    return MainWindow(Document(project_on_this_pc(now())))
