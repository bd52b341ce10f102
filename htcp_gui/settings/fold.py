"""A link that stands in for what few shops need, until it is asked for."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton, QWidget

from htcp_gui.widgets.plain_text import caption
from htcp_gui.widgets.theme import colours, icon


class Fold(QToolButton):
    def __init__(self, text: str, parts: Sequence[QWidget] = ()) -> None:
        super().__init__(autoRaise=True)
        self.parts = list(parts)
        self.setText(caption(text))
        self.setIcon(icon("chevron-down", colours().accent))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setStyleSheet(f"Fold {{ color: {colours().accent} }}")
        self.clicked.connect(self._open)
        for part in parts:
            part.hide()

    def _open(self) -> None:
        for part in self.parts:
            part.show()
        if self.hasFocus():
            next((part for part in self.parts if part.focusPolicy() & Qt.FocusPolicy.TabFocus), self).setFocus()
        self.hide()
