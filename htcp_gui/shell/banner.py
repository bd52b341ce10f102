"""One line that says what needs the planner now, with a button that deals with it."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import islice

from PySide6.QtCore import Qt, QTimer, SignalInstance
from PySide6.QtGui import QAction, QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton

from htcp_engine.explain.priced import ONLY_COST
from htcp_engine.files.aims import is_offered_new_weights
from htcp_engine.files.settings_file import shop_template
from htcp_engine.project.reports.assumed import things_to_confirm
from htcp_engine.project.reports.awaiting import awaiting_notice
from htcp_engine.project.reports.dear_hours import prices_ending
from htcp_engine.project.reports.ranking import is_for_today, rank
from htcp_engine.project.reports.todo import Todo, lines_to_check, next_step, surveys_due, things_to_do, void_sheets
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.text.message import SEVERITIES, Message, message, plural
from htcp_engine.text.translation import tr, trn
from htcp_gui.core.document import Document
from htcp_gui.progress.planner import Planner
from htcp_gui.shell.time_zone import zone_offer
from htcp_gui.widgets.fitted_label import FittedLabel
from htcp_gui.widgets.plain_text import caption, label, tip
from htcp_gui.widgets.theme import colours, icon
from htcp_gui.widgets.view import DocumentView

_ICONS = {"alarm": "alert-octagon", "warning": "alert-outline", "hint": "lightbulb-on-outline"}
_MINUTE_MS = 60_000
_MOST_LISTED = 20
_PRICES_END = "plan.prices_end"  # told from the plan as it is now, with a button

_FIRST_PLAN = Todo(
    message(
        "banner.first_plan",
        "This is a first plan. A better one follows in a minute or two; Stop keeps this one.",
        "hint",
    ),
    "stop",
)
_COMPILING = Todo(
    message(
        "banner.compiling",
        "Planning starts by itself once HTCP is ready for this PC. You can work on meanwhile.",
        "hint",
    )
)
_PLANNING = Todo(message("banner.planning", "Planning. Stop at any time: the best plan so far is kept.", "hint"))
_IMPORT = Todo(
    message("banner.import", "Import your spreadsheet, or type or paste your orders into the table.", "hint"), "import"
)
_FINISHED = Todo(message("banner.finished", "Every order is finished. Import the next ones.", "hint"), "import")
_NO_CHARGE = Todo(message("banner.no_charge", "No charge could be made. Each waiting line says why."), "furnaces")
_EXAMPLE = Todo(
    message("banner.example", "The furnace is only an example. Put in your own, then press Plan.", "hint"), "guide"
)
_PLAN = Todo(message("banner.plan", "Press Plan to put the orders into charges.", "hint"), "plan")
_SAVE = Todo(message("banner.save", "Save now. An operator's screen shows only what is saved.", "hint"), "save")
_NEW_WEIGHTS = Todo(
    message(
        "banner.new_weights", "HTCP has new weights for choosing a plan. See what they make of your orders.", "hint"
    ),
    "new_weights",
)


class Banner(DocumentView):
    """Always there and always as high, so that the board never jumps under the mouse."""

    def __init__(self, document: Document, planner: Planner, commands: Mapping[str, QAction]) -> None:
        super().__init__(document)
        self._planner, self._commands = planner, commands
        self.notices: list[Todo] = []
        self._sources: list[Callable[[], list[Todo]]] = []
        self._folder_trouble = self._reports_trouble = ""
        self._example_furnaces = shop_template().furnaces
        self._projects = document.project, document.project  # before the last change, and since
        self._picture, self._text = label(), FittedLabel()
        self.others = QMenu(self, toolTipsVisible=True)
        self.more = QPushButton()
        self.more.setMenu(self.others)
        self.others.setStyleSheet("QMenu { menu-scrollable: 1 }")
        self.button = QPushButton()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 0, 8, 0)
        layout.addWidget(self._picture)
        layout.addWidget(self._text, 1)
        layout.addWidget(self.more)
        layout.addWidget(self.button)
        self.setFixedHeight(max(self.button.sizeHint().height() + 6, 2 * self.fontMetrics().lineSpacing()))
        self.button.clicked.connect(lambda: self._act(self.notices[0]))
        self.others.aboutToShow.connect(self._list_others)
        planner.began.connect(self.outdate)
        planner.ended.connect(self.outdate)
        planner.waiting_changed.connect(self.outdate)
        document.undo_stack.cleanChanged.connect(self.outdate)
        clock = QTimer(self, interval=_MINUTE_MS)
        clock.timeout.connect(self.outdate)
        clock.start()

    def refresh(self) -> None:
        if self._projects[1] is not self.document.project:
            self._projects = self._projects[1], self.document.project
        notices, step = list(self._notices()), self._step()
        if not notices or (is_for_today(step) and not self.document.read_only):
            notices.append(step)
        notices[:0] = (notice for source in self._sources for notice in source())
        if not self.document.read_only and (awaiting := awaiting_notice(self.document.project.history)):
            # Tests may take days, so they hide only a step that can wait.
            can_wait = notices[0] == _FINISHED or (notices[0].severity == "hint" and not notices[0].command)
            notices.insert(0 if can_wait else len(notices), Todo(awaiting, "tests"))
        if not self._planner.running:
            # Day-ahead prices nearly always end before the plan, so this leads only just after planning.
            at = 0 if self._planner.solution else len(notices)
            notices[at:at] = prices_ending(self.document.project, self.document.now())
        self.notices = sorted((*notices, *self._cautions()), key=rank)
        for offer in self._offers():
            # While it can wait, it stands back for all but Plan itself, and a hint that asks for nothing.
            top = self.notices[0]
            idle = len(self.notices) == 1 and top.severity == "hint" and (top == _PLAN or not top.command)
            self.notices.insert(0 if idle else len(self.notices), offer)
            self.notices.sort(key=rank)
        if not (self._planner.running or self.document.read_only):
            self.notices += things_to_confirm(self.document.project)
        first = self.notices[0]
        self._text.setText(first.text)
        font = self._text.font()
        font.setBold(first.severity == "alarm")
        self._text.setFont(font)
        self._text.setToolTip(tip(first.text))
        self._picture.setPixmap(icon(_ICONS[first.severity], _shades(first)[0]).pixmap(18))
        self._show_more(self.notices[1:])
        self.button.setVisible(bool(first.command or first.keys or first.lines or first.button))
        usual = self._commands[first.command].iconText() if first.command else tr("Show")
        self.button.setText(first.button.text if first.button else usual)
        self.update()

    def add_source(self, notices: Callable[[], list[Todo]], changed: SignalInstance) -> None:
        """For notices that do not follow from the project alone."""
        self._sources.append(notices)
        changed.connect(self.outdate)

    def show_folder_trouble(self, text: str) -> None:
        self._folder_trouble = text
        self.outdate()

    def show_reports_trouble(self, text: str) -> None:
        self._reports_trouble = text
        self.outdate()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(_shades(self.notices[0])[1]))

    def _act(self, todo: Todo) -> None:
        if todo.keys:
            self.document.select(charges=todo.keys)
        if todo.lines:
            self.document.select(lines=todo.lines)
            self.document.page_wanted.emit("orders")
        elif todo.command:
            self._commands[todo.command].trigger()
        elif todo.keys:
            self.document.page_wanted.emit("board")
        elif todo == void_sheets(*self._projects):
            self._projects = self.document.project, self.document.project
            self.outdate()

    def _show_more(self, others: list[Todo]) -> None:
        """The button bears the sign of the loudest of them."""
        self.more.setVisible(bool(others))
        if others:
            loudest = min(others, key=lambda todo: SEVERITIES.index(todo.severity))
            self.more.setText(trn("{count:,} more", "{count:,} more", len(others)))
            self.more.setIcon(icon(_ICONS[loudest.severity], _shades(loudest)[0]))
            self.more.setToolTip(tip("\n".join(todo.text for todo in others[:_MOST_LISTED])))

    def _list_others(self) -> None:
        self.others.clear()
        for todo in self.notices[1:]:
            text = self.fontMetrics().elidedText(todo.text, Qt.TextElideMode.ElideRight, self.width() * 3 // 4)
            picture = icon(_ICONS[todo.severity], _shades(todo)[0])
            self.others.addAction(picture, caption(text), partial(self._act, todo)).setToolTip(tip(todo.text))

    def _notices(self) -> Iterator[Todo]:
        state = self.document.state
        if self.document.read_only:
            yield Todo(_worded(self.document.read_only), "save_as")
            return
        if void := void_sheets(*self._projects):
            yield void
        for trouble in filter(None, (self._folder_trouble, self._reports_trouble)):
            yield Todo(_worded(trouble))
        if solution := self._planner.solution:
            listed = {breach.message for breach in state.report.breaches}  # each has a notice with a button
            for notice in dict.fromkeys(solution.notices):
                if notice.id != _PRICES_END and (notice.severity == "alarm" or notice.arg("breach") not in listed):
                    yield Todo(notice)
            if _waits_for_want_of_dates(state):
                said = message(
                    "banner.no_dates",
                    'With no due dates, only full charges are worth running. Give dates, or raise "Left waiting" '
                    "under Advanced.",
                    "hint",
                )
                yield Todo(said, "aim")
        if faults := state.book.faults:
            first = min(faults)
            cause = next(iter(faults[first].values()))
            said = plural(
                "banner.faults",
                "{count:,} row can't be planned until mended. Row {row}: {cause}",
                "{count:,} rows can't be planned until mended. Row {row}: {cause}",
                count=len(faults),
                row=f"{first + 1} ({name})" if (name := state.project.rows[first].id) else first + 1,
                cause=cause,
            )
            yield Todo(said, "next_fault")
        if not self._planner.running:
            yield from things_to_do(state.project, self.document.now())

    def _offers(self) -> Iterator[Todo]:
        """What an older project lacks."""
        if self._planner.running or self.document.read_only or not self.document.state.problem.lines:
            return
        if is_offered_new_weights(self.document.project):
            yield _NEW_WEIGHTS
        if offer := zone_offer(self.document.project):
            yield offer

    def _cautions(self) -> Iterator[Todo]:
        if not self._planner.running:
            yield from lines_to_check(self.document.project)
            yield from surveys_due(self.document.project, self.document.now())

    def _step(self) -> Todo:
        """The next step of the main job, when nothing is amiss."""
        state = self.document.state
        project = state.project
        if self._planner.waiting:
            return _FIRST_PLAN if self._planner.shows_first_plan else _COMPILING
        if self._planner.running:
            return _PLANNING
        if not state.book.lines:
            return _IMPORT
        if not state.problem.lines:
            return _FINISHED
        if not project.charges:
            if self._planner.solution:
                return _NO_CHARGE
            if project.settings.furnaces == self._example_furnaces:
                return _EXAMPLE
            return _PLAN
        step = next_step(project, self.document.now())
        if not step.command and self.document.path and self.document.modified:
            return _SAVE
        return step


def _worded(text: str) -> Message:
    """What the window has put into words already."""
    return message("banner.worded", "{text}", text=text)


def _waits_for_want_of_dates(state: ProjectState) -> bool:
    undated = all(spec.due is None for spec in state.evaluator.specs.values())
    return undated and any(reason.topic == ONLY_COST for reason in islice(state.reasons.values(), _MOST_LISTED))


def _shades(todo: Todo) -> tuple[str, str]:
    """The icon's colour, and the banner's."""
    shades = colours()
    return {
        "alarm": (shades.bad, shades.bad_soft),
        "warning": (shades.warning, shades.warning_soft),
        "hint": (shades.accent, shades.selected),
    }[todo.severity]
