"""What the planner sees before a project is open: the ways to begin, and the recent projects."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QAction, QIcon, QShowEvent
from PySide6.QtWidgets import (
    QCommandLinkButton,
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from htcp_engine.places import resource
from htcp_engine.text.translation import tr, tr_noop
from htcp_gui.saving.recent import recent_files
from htcp_gui.widgets.plain_text import label, tip
from htcp_gui.widgets.theme import colours, icon

_WAYS = (
    (
        "guide",
        "flag-checkered",
        tr_noop("Start with your own shop"),
        tr_noop("Four short steps, from your order export to printed load sheets."),
    ),
    ("open", "folder-open-outline", tr_noop("Open a project"), tr_noop("Carry on with a plan that you have saved.")),
    (
        "sample",
        "factory",
        tr_noop("Open the sample"),
        tr_noop("A made-up steel foundry with three furnaces. Just press Plan."),
    ),
    ("new", "file-outline", tr_noop("Begin empty"), tr_noop("With no guide. Import, type or paste your orders.")),
    ("manual", "help-circle-outline", tr_noop("Read the manual"), tr_noop("Your first plan in five minutes.")),
)


class StartPage(QScrollArea):
    chosen = Signal(Path)

    def __init__(self, commands: Mapping[str, QAction]) -> None:
        super().__init__()
        self.buttons: dict[str, QCommandLinkButton] = {}
        ways = QGridLayout()
        ways.setSpacing(10)
        for position, (name, _, title, explanation) in enumerate(_WAYS):
            button = self.buttons[name] = QCommandLinkButton(tr(title), tr(explanation))
            button.setIconSize(QSize(28, 28))
            button.setFixedHeight(5 * self.fontMetrics().height())
            button.clicked.connect(commands[name].trigger)
            ways.addWidget(button, *(divmod(position + 1, 2) if position else (0, 0, 1, 2)))
        self._recent_title = label(tr("Recent projects"), bold=True)
        self.recent = QListWidget()
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.itemActivated.connect(lambda item: self.chosen.emit(Path(item.data(Qt.ItemDataRole.UserRole))))
        column = QWidget()
        column.setMaximumWidth(780)
        inner = QVBoxLayout(column)
        inner.addStretch(2)
        inner.addLayout(self._heading())
        inner.addSpacing(20)
        inner.addLayout(ways)
        inner.addSpacing(14)
        inner.addWidget(self._recent_title)
        inner.addWidget(self.recent)
        inner.addWidget(label(tr("You can also drop a spreadsheet or a project on this window."), muted=True))
        inner.addStretch(3)
        content = QWidget()
        outer = QHBoxLayout(content)
        outer.addStretch(1)
        outer.addWidget(column, 100)
        outer.addStretch(1)
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self._colour()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.recent.clear()
        for path in recent_files():
            item = QListWidgetItem(f"{path.stem}   —   {path.parent}", self.recent)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
            item.setToolTip(tip(str(path)))
            item.setSizeHint(QSize(0, self.fontMetrics().height() + 10))
        rows = min(5, self.recent.count())
        self.recent.setFixedHeight(rows * (self.fontMetrics().height() + 10) + 6)
        for widget in (self._recent_title, self.recent):
            widget.setVisible(rows > 0)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._colour()

    def _colour(self) -> None:
        shades = colours()
        for name, picture, _, _ in _WAYS:
            ground, line = (shades.selected, shades.accent) if name == "guide" else (shades.surface, shades.line)
            self.buttons[name].setIcon(icon(picture, shades.accent))
            self.buttons[name].setStyleSheet(
                f"QCommandLinkButton {{ background: {ground}; color: {shades.text};"
                f" border: 1px solid {line}; border-radius: 6px }}"
                f"QCommandLinkButton:hover, QCommandLinkButton:focus {{ border-color: {shades.accent} }}"
                f"QCommandLinkButton:pressed {{ background: {shades.selected} }}"
            )

    def _heading(self) -> QHBoxLayout:
        logo = label()
        logo.setPixmap(QIcon(str(resource("icon.svg"))).pixmap(QSize(56, 56), self.devicePixelRatioF()))
        words = QVBoxLayout()
        words.setSpacing(2)
        words.addWidget(label(tr("Heat-treatment charge planner"), bold=True, scale=1.9))
        words.addWidget(label(tr("Orders in, charges planned, load sheets printed."), muted=True, scale=1.15))
        heading = QHBoxLayout()
        heading.setSpacing(14)
        heading.addWidget(logo)
        heading.addLayout(words, 1)
        return heading
