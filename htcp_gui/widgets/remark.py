"""A sentence with its sign, on a soft ground."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel

from htcp_gui.widgets.ink import TONE_ICONS, Tone, tone_colours
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.theme import icon


class Remark(QFrame):
    def __init__(self, tone: Tone = "quiet", text: str = "") -> None:
        super().__init__()
        self._sign, self._words = QLabel(), label(wrap=True)
        self._words.setMinimumWidth(1)
        self._words.setAlignment(Qt.AlignmentFlag.AlignTop)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 5, 6, 5)
        layout.addWidget(self._sign, 0, Qt.AlignmentFlag.AlignTop)
        layout.addWidget(self._words, 1)
        self.say(tone, text)

    def text(self) -> str:
        return self._words.text()

    def say(self, tone: Tone, text: str) -> None:
        strong, soft = tone_colours(tone)
        self._words.setText(text)
        self._sign.setPixmap(icon(TONE_ICONS[tone], strong).pixmap(self.fontMetrics().height()))
        self._sign.setVisible(bool(text))
        self.setStyleSheet(f"Remark {{ background: {soft}; border-radius: 4px }}")
