"""The keys that mean the same on the board and in the timetable. An arrow gives its direction."""

from PySide6.QtCore import Qt

Key = Qt.Key
ENTER = (Key.Key_Return, Key.Key_Enter)
SIDEWAYS: dict[int, int] = {Key.Key_Left: -1, Key.Key_Right: 1}
UPRIGHT: dict[int, int] = {Key.Key_Up: -1, Key.Key_Down: 1}
