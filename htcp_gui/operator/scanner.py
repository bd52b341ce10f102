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
        self._text, self._last = "", -_FORGET_MS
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
        pause, self._last = event.timestamp() - self._last, event.timestamp()
        quick = pause <= _SCANNER_MS and not event.isAutoRepeat()
        if not quick and (field or pause > _FORGET_MS or not set(self._text) <= _KEYS):
            self._text = ""
        if event.key() in _ENTER:
            return self._enter(field, quick)
        if not self._text:
            self._put_back = _restorer(field)
        self._text += event.text()
        if field is None:
            self.typed.emit(self._text if set(self._text) <= _KEYS else "")
        # The letters of some other barcode must not choose another furnace.
        return field is None and (event.text() in _KEYS or (quick and event.text().isalnum()))

    def _enter(self, field: QLineEdit | None, quick: bool) -> bool:
        """Whether it was a scanner's, which must not press a button. Some send two."""
        text, self._text = self._text, ""
        if text and field is None:
            self.typed.emit("")
        if code := read_code(text):
            self._put_back()
            self.scanned.emit(*code)
        return code is not None or quick


def _restorer(field: QLineEdit | None) -> Callable[[], None]:
    text = field.text() if field else ""
    return lambda: field.setText(text) if field else None
