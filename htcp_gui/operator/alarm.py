"""The red strip in which the operator's window warns."""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QLabel

from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.theme import colours


def alarm_label() -> QLabel:
    made = label(wrap=True)
    made.setMargin(8)
    made.setAutoFillBackground(True)
    palette = made.palette()
    palette.setColor(QPalette.ColorRole.Window, QColor(colours().bad_soft))
    palette.setColor(QPalette.ColorRole.WindowText, QColor(colours().text))
    made.setPalette(palette)
    return made
