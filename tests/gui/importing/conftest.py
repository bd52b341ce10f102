import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton

from htcp_gui.importing import import_orders
from tests.makers import project
from tests.order_files import SHOP


@pytest.fixture
def document(open_document):
    return open_document(project([], SHOP))


@pytest.fixture
def click(qtbot):
    """Clicks the button with this text, or picks an entry from its menu."""

    def click(parent, text, *entries):
        buttons = parent.findChildren(QAbstractButton) if isinstance(text, str) else []
        button = next((b for b in buttons if b.isVisible() and b.text().replace("&", "") == text), text)
        assert button.isEnabled()
        if not entries:
            qtbot.mouseClick(
                button, Qt.MouseButton.LeftButton, pos=button.rect().adjusted(0, 0, 16 - button.width(), 0).center()
            )
            return
        menu = button.menu()
        menu.aboutToShow.emit()
        for entry in entries:
            action = next(action for action in menu.actions() if action.text() == entry)
            menu = action.menu()
        action.trigger()

    return click


@pytest.fixture
def bring_in(document, answer, click):
    """Imports a file. `act` gets the dialog first, and then the button `finish` is pressed."""

    def bring_in(path, act=lambda dialog: None, finish="Import"):
        def work(dialog):
            act(dialog)
            click(dialog, finish)

        answer(work)
        return import_orders(document, None, path)

    return bring_in
