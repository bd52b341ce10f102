"""What an operator and a barcode scanner do to the operator's window."""

from itertools import count

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QPushButton

_minutes = count(1)


def scan(window, code, ms_apart=5):
    """Into whatever has the focus."""
    begin = next(_minutes) * 60_000
    for at, sign in enumerate(f"{code}\r"):
        key = Qt.Key.Key_Return if sign == "\r" else Qt.Key(ord(sign))
        event = QKeyEvent(QEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, sign)
        event.setTimestamp(begin + at * ms_apart)
        QApplication.sendEvent(window.focusWidget() or window, event)


def tap(parent, *texts):
    buttons = {button.text().strip(): button for button in parent.findChildren(QPushButton) if button.isVisible()}
    for text in texts:
        buttons[text].click()


def send(window, button, initials="AB", **blanks):
    """Fills in a report on the charge in hand. Gives what the form objects to, if anything."""
    tap(window.reporting.bar, button)
    form = window.reporting.form
    tap(form.keypad, *initials)
    for name, text in blanks.items():
        form.blanks[name].edit.setText(text)
    tap(form, "Send")
    return form.fault.text() if window.reporting.form else ""
