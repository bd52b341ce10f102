"""Keys on the screen, large enough for a glove."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from htcp_engine.text.translation import trc

TARGET = 52  # pixels: the least height of anything that is tapped
_LOW_SCREEN, _LOW_SCALE = 600, 0.72


def type_scale(widget: QWidget) -> float:
    """Less than 1 on a small screen at 150 %, where Windows has made everything larger already."""
    return _LOW_SCALE if widget.screen().availableSize().height() < _LOW_SCREEN else 1


def large_button(text: str = "") -> QPushButton:
    """It never takes the focus, so that typing goes on where it was."""
    made = QPushButton(text)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.setMinimumSize(TARGET, TARGET)
    return made


class Keypad(QWidget):
    typed = Signal(str)
    rubbed_out = Signal()
    next_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        letters = trc("the rows of keys on the screen", "QWERTYUIOP:|ASDFGHJKL-/|ZXCVBNM,.")
        key_rows = ("1234567890", *letters.split("|"))
        rows = [QHBoxLayout() for _ in key_rows]
        for row, keys in zip(rows, key_rows, strict=True):
            layout.addLayout(row)
            for key in keys:
                _add(row, key).clicked.connect(partial(self._type, key))
        _add(rows[0], trc("key", "Delete")).clicked.connect(self.rubbed_out)
        _add(rows[-1], trc("key", "Space")).clicked.connect(partial(self._type, " "))
        _add(rows[-1], trc("key", "Next")).clicked.connect(self.next_wanted)
        for one in self.findChildren(QPushButton):
            one.setMinimumHeight(round(TARGET * type_scale(self)))

    def _type(self, key: str, *_: object) -> None:
        self.typed.emit(key)


def _add(row: QHBoxLayout, text: str) -> QPushButton:
    key = large_button(text)
    key.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    row.addWidget(key, 2 if len(text) == 1 else 3)  # a word needs more room than a letter
    return key
