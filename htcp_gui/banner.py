"""One line that says what needs the planner now, with a button that deals with it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAction, QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QToolButton

from htcp_engine.model.units import count
from htcp_gui.document import Document
from htcp_gui.progress.planner import Planner
from htcp_gui.prompts import inform
from htcp_gui.theme import colours, icon
from htcp_gui.view import DocumentView
from htcp_gui.widgets import label, tip

Severity = Literal["alarm", "warning", "hint"]
_SEVERITIES: tuple[Severity, ...] = ("alarm", "warning", "hint")
_ICONS = {"alarm": "alert-octagon", "warning": "alert-outline", "hint": "lightbulb-on-outline"}
_MINUTE_MS = 60_000


@dataclass(frozen=True)
class Notice:
    severity: Severity
    text: str
    command: str = ""
    charges: tuple[int, ...] = ()  # selected before the command runs


class Banner(DocumentView):
    """Always there and one line high, so that the board never jumps under the mouse."""

    def __init__(self, document: Document, planner: Planner, commands: Mapping[str, QAction]) -> None:
        super().__init__(document)
        self._planner, self._commands = planner, commands
        self.notices: list[Notice] = []
        self._folder_trouble = ""
        self._picture, self._text = label(), label()
        self._text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._more = QToolButton(autoRaise=True)
        self.button = QPushButton()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 2, 8, 2)
        layout.addWidget(self._picture)
        layout.addWidget(self._text, 1)
        layout.addWidget(self._more)
        layout.addWidget(self.button)
        self.setFixedHeight(self.button.sizeHint().height() + 6)
        self.button.clicked.connect(self._act)
        self._more.clicked.connect(lambda: inform(self, "\n".join(f"• {notice.text}" for notice in self.notices)))
        planner.began.connect(self.outdate)
        planner.ended.connect(self.outdate)
        clock = QTimer(self, interval=_MINUTE_MS)
        clock.timeout.connect(self.outdate)
        clock.start()

    def refresh(self) -> None:
        self.notices = sorted(self._notices(), key=lambda notice: _SEVERITIES.index(notice.severity)) or [self._step()]
        first = self.notices[0]
        self._text.setText(first.text)
        self._text.setToolTip(tip(first.text))
        self._picture.setPixmap(icon(_ICONS[first.severity], self._shades()[0]).pixmap(18))
        self._more.setText(f"{len(self.notices) - 1} more…")
        self._more.setVisible(len(self.notices) > 1)
        self.button.setVisible(bool(first.command))
        if first.command:
            self.button.setText(self._commands[first.command].iconText())
        self.update()

    def show_folder_trouble(self, text: str) -> None:
        self._folder_trouble = text
        self.outdate()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self._shades()[1]))

    def _shades(self) -> tuple[str, str]:
        shades = colours()
        return {
            "alarm": (shades.bad, shades.bad_soft),
            "warning": (shades.warning, shades.warning_soft),
            "hint": (shades.accent, shades.selected),
        }[self.notices[0].severity if self.notices else "hint"]

    def _act(self) -> None:
        first = self.notices[0]
        if first.charges:
            self.document.select(charges=first.charges)
        self._commands[first.command].trigger()

    def _notices(self) -> Iterator[Notice]:
        standing = self.document.standing
        if self.document.read_only:
            yield Notice("warning", self.document.read_only, "save_as")
            return
        if self._folder_trouble:
            yield Notice("warning", self._folder_trouble)
        if solution := self._planner.solution:
            yield from (Notice("warning", message) for message in solution.messages)
        if faults := standing.book.faults:
            first = min(faults)
            cause = next(iter(faults[first].values()))
            text = f"{count(len(faults), 'row')} can't be planned until mended. Row {first + 1}: {cause}"
            yield Notice("warning", text)

    def _step(self) -> Notice:
        """The next step of the main job, when nothing is amiss."""
        standing = self.document.standing
        project = standing.project
        if self._planner.running:
            return Notice("hint", "Planning. Stop at any time: the best plan so far is kept.")
        if not standing.book.lines:
            return Notice("hint", "Import your spreadsheet, or type or paste your orders into the table.", "import")
        if not standing.problem.lines:
            return Notice("hint", "Every order is finished. Import the next ones.", "import")
        if not project.charges:
            if self._planner.solution:
                return Notice("warning", "No charge could be made. Each waiting line says why.", "furnaces")
            return Notice("hint", "Check that the furnaces are as your shop has them, then press Plan.", "plan")
        if any(charge.on_floor for charge in project.charges):
            return Notice("hint", "When a charge has come out, select it and record its results.")
        return Notice("hint", "Drag castings between charges as you see fit, then print the load sheets.", "print")
