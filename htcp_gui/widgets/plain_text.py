"""Small widgets that keep users' text as text: Qt would otherwise take it for HTML or a mnemonic."""

import html
import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QLabel

_CHINESE = "\u2e80-\u9fff\uff00-\uffef"
WORD = re.compile(rf"[{_CHINESE}]|[^\s{_CHINESE}]+")  # Chinese has no spaces, and may break after any character


def label(text: str = "", *, bold: bool = False, muted: bool = False, wrap: bool = False, scale: float = 1) -> QLabel:
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    font = made.font()
    font.setBold(bold)
    font.setPointSizeF(font.pointSizeF() * scale)
    made.setFont(font)
    if muted:
        made.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return made


def coloured(text: str, colour: str, *, bold: bool = False) -> QLabel:
    made, palette = label(text, bold=bold, wrap=True), QPalette()
    palette.setColor(QPalette.ColorRole.WindowText, QColor(colour))
    made.setPalette(palette)
    return made


def tip(text: str) -> str:
    """For a tooltip."""
    return f'<p style="white-space: pre-wrap">{html.escape(text)}</p>' if text else ""


def without_mnemonic(text: str) -> str:
    """A menu entry's text, for a button or a tab. Chinese has its mnemonic in brackets, which Qt would leave there."""
    return re.sub(r"\(&\w\)|&(.)", r"\1", text)


def caption(text: str) -> str:
    """For a menu entry, a button, a tab or a group box."""
    return text.replace("&", "&&")
