"""What dialogs have in common: their buttons, their size, and running them."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QToolButton

from htcp_gui.widgets.long_names import keep_on_screen


def button(text: str, act: Callable[[], object]) -> QPushButton:
    """One that Enter does not press."""
    made = QPushButton(text, autoDefault=False)
    made.clicked.connect(lambda: act())
    return made


def action_button(action: QAction) -> QToolButton:
    """A flat one, for the bar above a page. It keeps the dots at the end of the action's text."""
    action.setIconText(action.text())
    made = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon, autoRaise=True)
    made.setDefaultAction(action)
    return made


def dialog_buttons(dialog: QDialog, accept: str) -> QDialogButtonBox:
    """Cancel, and the button that Enter presses."""
    keep_on_screen(dialog)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel, dialog)
    buttons.button(QDialogButtonBox.StandardButton.Ok).setText(accept)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def fit_screen(dialog: QDialog, width: int, height: int) -> None:
    keep_on_screen(dialog)
    room = dialog.screen().availableSize()
    dialog.resize(min(width, room.width() - 24), min(height, room.height() - 56))


def run(dialog: QDialog) -> bool:
    """Whether it was accepted. It can still be read until control returns to Qt."""
    keep_on_screen(dialog)
    accepted = bool(dialog.exec())
    dialog.deleteLater()
    return accepted
