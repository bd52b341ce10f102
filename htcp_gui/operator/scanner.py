"""Catches what a barcode scanner types, wherever the focus is."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from htcp_gui.sheets.barcode import read_code

_SCANNER_MS = 50  # between two keys; nobody types as fast
_FORGET_MS = 5000
_KEYS = frozenset("0123456789.,。")
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class Scanner(QObject):
    """A code may also be typed by hand. Only in a field does it take a scanner's speed to tell the two apart."""

    scanned = Signal(int, int)  # the charge's number, and its sheet's revision or 0
    typed = Signal(str)  # so far, outside any field

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._text, self._last = "", 0
        self._put_back: Callable[[], None] = lambda: None
        if application := QApplication.instance():
            application.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and isinstance(watched, QWidget)):
            return False
        is_ours = watched.window() is self._window and not event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if not is_ours or not (event.text() or event.key() in _ENTER):  # some keyboards need Shift for a digit
            return False
        field = watched if isinstance(watched, QLineEdit) else None
        if event.isAutoRepeat() or event.timestamp() - self._last > (_SCANNER_MS if field else _FORGET_MS):
            self._text = ""
        self._last = event.timestamp()
        if event.text() in _KEYS:
            if not self._text:
                self._put_back = _restorer(field)
            self._text += event.text()
            if field is None:
                self.typed.emit(self._text)
            return field is None
        text, self._text = self._text, ""
        if text and field is None:
            self.typed.emit("")
        if event.key() not in _ENTER or not text:
            return False
        if code := read_code(text):
            self._put_back()
            self.scanned.emit(*code)
        return field is None or code is not None  # another barcode's Enter must not press a button


def _restorer(field: QLineEdit | None) -> Callable[[], None]:
    text = field.text() if field else ""
    return lambda: field.setText(text) if field else None
