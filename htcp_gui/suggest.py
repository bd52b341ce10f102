"""A text box that offers likely words, and still takes any other."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit, QWidget

from htcp_gui.theme import icon


class SuggestingEdit(QLineEdit):
    """Typing narrows the list, and the arrow or Alt+Down shows all of it. Nothing is filled in unless it is picked."""

    def __init__(self, words: Sequence[str], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        if words:
            completer = QCompleter(list(words), self)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setMaxVisibleItems(12)
            self.setCompleter(completer)
            completer.activated.connect(self.textEdited)
            self.addAction(icon("menu-down"), QLineEdit.ActionPosition.TrailingPosition).triggered.connect(self.offer)

    def offer(self) -> None:
        if completer := self.completer():
            self.setFocus()
            completer.setCompletionPrefix("")
            completer.complete()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self.offer()
        else:
            super().keyPressEvent(event)
