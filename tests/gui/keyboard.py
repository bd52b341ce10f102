"""Keys that go wherever the focus is, as a real keyboard's do."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

_CONTROLS = {"\t": "Tab", "\n": "Return"}


def focus_on(window):
    window.show()
    window.activateWindow()
    assert QTest.qWaitForWindowActive(window)


def hit(*keys):
    """Such as "Ctrl+D"."""
    for key in keys:
        combination = QKeySequence(key)[0]
        QTest.keyClick(_target(), combination.key(), combination.keyboardModifiers())
        QApplication.processEvents()


def write(text):
    for letter in text:
        if letter in _CONTROLS:
            hit(_CONTROLS[letter])
        elif letter.isascii():
            QTest.keyClicks(_target(), letter)
        else:
            QApplication.sendEvent(_target(), QKeyEvent(QEvent.Type.KeyPress, 0, Qt.KeyboardModifier(0), letter))


def _target():
    QApplication.processEvents()
    popup = QApplication.activePopupWidget()
    target = (popup.focusWidget() or popup) if popup else QApplication.focusWidget()
    assert target, "nothing has the focus"
    return target
