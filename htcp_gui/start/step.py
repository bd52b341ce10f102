"""What the steps of the guided start have in common."""

from collections.abc import Callable, Iterable
from pathlib import Path

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QCommandLinkButton, QVBoxLayout, QWidget

from htcp_gui.core.document import Document
from htcp_gui.widgets.ink import Tone
from htcp_gui.widgets.remark import Remark
from htcp_gui.widgets.theme import colours, icon

Said = tuple[Tone, str]


class Step(QWidget):
    """Each answer goes into the project at once, so that the guide can be left at any time."""

    changed = Signal()  # for what does not change the project
    takes_files = False

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(0, 0, 0, 0)
        self.body.setSpacing(10)

    @property
    def ready(self) -> bool:
        """Whether the next step can follow."""
        raise NotImplementedError

    def refresh(self) -> Iterable[Said]:
        """Shows the project as it is now, and gives what there is to say about it."""
        raise NotImplementedError

    def take_file(self, path: Path | None = None) -> None:
        """With no `path`, it asks for the file."""
        raise NotImplementedError


class Remarks(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(3)
        self._lines: list[Remark] = []

    def texts(self) -> list[str]:
        return [line.text() for line in self._lines]

    def say(self, said: Iterable[Said]) -> None:
        for line in self._lines:
            line.hide()
            line.deleteLater()
        self._lines = [Remark(tone, text) for tone, text in said]
        for line in self._lines:
            self._layout.addWidget(line)


def drop_target(title: str, explanation: str, choose: Callable[[], object]) -> QCommandLinkButton:
    """It only shows the way: a file may be dropped anywhere on the guide."""
    made, shades = QCommandLinkButton(title, explanation), colours()
    made.setAutoDefault(False)
    made.setIcon(icon("tray-arrow-down", shades.accent))
    made.setIconSize(QSize(28, 28))
    made.setFixedHeight(5 * made.fontMetrics().height())
    made.setStyleSheet(
        f"QCommandLinkButton {{ background: {shades.surface}; color: {shades.text};"
        f" border: 2px dashed {shades.line}; border-radius: 6px }}"
        f"QCommandLinkButton:hover, QCommandLinkButton:focus {{ border-color: {shades.accent} }}"
    )
    made.clicked.connect(lambda: choose())
    return made
