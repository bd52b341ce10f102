"""The box in which a cell is typed, with the words that its column is likely to need."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from htcp_gui.core.notation import known_words
from htcp_gui.orders.sheet import OrderSheet
from htcp_gui.widgets.suggest import SuggestingEdit

_Key = Qt.Key
_ALWAYS_LEAVE = (_Key.Key_Return, _Key.Key_Enter, _Key.Key_Tab, _Key.Key_Backtab, _Key.Key_Up, _Key.Key_Down)
_FROM_THE_ROWS = ("treatment", "family", "grade", "treatment_code", "customer")


class CellEditor(SuggestingEdit):
    def __init__(self, text: str, words: Sequence[str], parent: QWidget) -> None:
        super().__init__(words, parent)
        self.replacing = False  # begun by typing: as in Excel, the left and right arrows then move on
        self.setText(text)

    def is_left_by(self, event: QKeyEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or event.modifiers() & Qt.KeyboardModifier.AltModifier:
            return False
        return event.key() in _ALWAYS_LEAVE or (self.replacing and event.key() in (_Key.Key_Left, _Key.Key_Right))


def suggestions(sheet: OrderSheet, column: str) -> list[str]:
    words = known_words(sheet.project.settings, column)
    if column in _FROM_THE_ROWS:
        words += sorted(set(sheet.texts(column)).difference(words, [""]), key=str.casefold)
    return words
