"""A text box that offers likely words, and still takes any other."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QCompleter, QLineEdit, QWidget

from htcp_gui.widgets.theme import icon

_ONWARD = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)


class SuggestingEdit(QLineEdit):
    """Typing narrows the list, and the arrow or Alt+Down shows all of it. Nothing is filled in unless it is picked."""

    def __init__(self, words: Sequence[str], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        if words:
            completer = QCompleter(list(words), self)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setMaxVisibleItems(12)
            self.setCompleter(completer)
            if popup := completer.popup():
                popup.installEventFilter(self)
            self.addAction(icon("menu-down"), QLineEdit.ActionPosition.TrailingPosition).triggered.connect(self.offer)

    def offer(self) -> None:
        if completer := self.completer():
            self.setFocus()
            completer.setCompletionPrefix("")
            completer.complete()

    def eventFilter(self, popup: QObject, event: QEvent) -> bool:
        """Enter and Tab move on at once. Left to Qt, the first press would only close the list."""
        pressed = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _ONWARD
        if pressed and isinstance(popup, QWidget):
            popup.hide()
            QApplication.sendEvent(self, event)
            return True
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self.offer()
        else:
            super().keyPressEvent(event)
