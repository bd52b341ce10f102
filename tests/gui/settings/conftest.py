import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QCheckBox, QListWidget, QTabWidget, QWidget

from htcp_gui.settings import edit_settings
from htcp_gui.settings.focus import reveal
from tests.gui.keyboard import focus_on, hit, write


class Form:
    """The settings dialog, as a planner sees it and points at it. A field goes by the path of its key."""

    def __init__(self, dialog):
        self.dialog = dialog
        focus_on(dialog)

    def choose(self, text):
        """A page, a furnace or a recipe."""
        for names in self._visible(QListWidget):
            for item in names.findItems(text, Qt.MatchFlag.MatchStartsWith)[:1]:
                if item.isHidden():
                    self.click("More")
                names.scrollToItem(item)
                QTest.mouseClick(names.viewport(), Qt.MouseButton.LeftButton, pos=names.visualItemRect(item).center())
                QTest.qWait(0)
                return
        raise AssertionError(f"no list has {text}")

    def tab(self, text):
        bar = self._visible(QTabWidget)[0].tabBar()
        place = [bar.tabText(place) for place in range(bar.count())].index(text)
        QTest.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(place).center())

    def field(self, path):
        return self.dialog.findChild(QWidget, path)

    def type(self, path, text):
        reveal(self.field(path))
        hit("Del")
        write(text + "\t")

    def button(self, text):
        return next(one for one in self._visible(QAbstractButton) if one.text().replace("&", "") == text)

    def click(self, text):
        button = self.button(text)
        point = button.rect().center()
        if isinstance(button, QCheckBox):
            point.setX(8)
        QTest.mouseClick(button, Qt.MouseButton.LeftButton, pos=point)
        QTest.qWait(0)

    def names(self):
        names = self._visible(QListWidget)[-1]
        return [names.item(place).text() for place in range(names.count())]

    def refused(self):
        """Presses OK, and gives what the dialog has against it."""
        self.click("OK")
        assert self.dialog.isVisible()
        return self.dialog.message.text()

    def _visible(self, kind):
        return [widget for widget in self.dialog.findChildren(kind) if widget.isVisible()]


@pytest.fixture
def with_form(answer):
    """`with_form(act)` hands the next settings dialog to `act`, then presses OK, which must close it."""

    def with_form(act):
        def fill_in(dialog):
            form = Form(dialog)
            act(form)
            if dialog.isVisible():
                form.click("OK")
            assert not dialog.isVisible(), dialog.message.text()

        answer(fill_in)

    return with_form


@pytest.fixture
def edit(open_document, with_form, answer):
    """Opens the dialog on a project, and gives the document. `then` are for dialogs that it opens in its turn."""

    def edit(project, act, page="furnaces", then=()):
        document = open_document(project)
        document.said = []
        document.notice.connect(document.said.append)
        with_form(act)
        for one in then:
            answer(one)
        edit_settings(document, None, page)
        return document

    return edit
