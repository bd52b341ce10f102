"""The strip above the board and the timetable: a search box, and a line of help."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QSizePolicy, QWidget

from htcp_engine.text.translation import tr
from htcp_gui.widgets.ink import PAD, row_height
from htcp_gui.widgets.plain_text import label, tip


def side_width(page: QWidget) -> int:
    """Of the search box, and of the board's waiting list below it."""
    return round(max(13.5 * row_height(page), min(18 * row_height(page), page.width() / 5)))


class SearchBar(QWidget):
    left = Signal()  # by Esc or the down arrow

    def __init__(self, hint: str) -> None:
        super().__init__()
        self._hint = self._said = hint
        self.search = QLineEdit(placeholderText=tr("Find an order, part or grade"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("Find an order"))
        self.words = label(hint, muted=True)
        self.words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(PAD // 2, PAD // 2, PAD, PAD // 2)
        self.row.addWidget(self.search)
        self.row.addSpacing(PAD + 6)
        self.row.addWidget(self.words, 1)

    def focus_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def say(self, text: str) -> None:
        """Nothing brings the help back."""
        self._said = text or self._hint
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.search.setFixedWidth(side_width(self) - PAD)
        self._fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.search.clear()
        if event.key() in (Qt.Key.Key_Escape, Qt.Key.Key_Down):
            self.left.emit()
        else:
            super().keyPressEvent(event)

    def _fit(self) -> None:
        self.row.activate()
        shown = self.words.fontMetrics().elidedText(self._said, Qt.TextElideMode.ElideRight, self.words.width())
        self.words.setText(shown)
        self.words.setToolTip(tip(self._said) if shown != self._said else "")
