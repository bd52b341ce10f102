import subprocess
import sys
from collections import Counter

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDropEvent
from PySide6.QtWidgets import QApplication, QMenu

from htcp_engine.files.project_file import write_project
from htcp_engine.files.samples import sample_project
from htcp_gui.shell.menus import COMMANDS, Later
from htcp_gui.widgets.theme import DARK, colours
from tests.gui.hands import wait_until
from tests.makers import START, line, project

FIRST_SCREEN = """
import sys
from PySide6.QtWidgets import QApplication
import htcp_gui.app, htcp_gui.shell.startup
from htcp_gui.shell.window import new_window
app = QApplication([])
window = new_window()
window.show()
app.processEvents()
print(*sys.modules)
"""


def test_nothing_slow_is_imported_before_the_window_shows(pytestconfig):
    imported = set(
        subprocess.check_output([sys.executable, "-c", FIRST_SCREEN], cwd=pytestconfig.rootpath, text=True).split()
    )
    assert "htcp_gui.shell.window" in imported
    assert not imported & {"numba", "highspy", "pandas", "openpyxl", "pyqtgraph"}


@pytest.mark.parametrize(("way", "lines"), [("sample", 177), ("new", 0)])
def test_each_way_to_begin_leads_to_the_order_table(open_window, qtbot, way, lines):
    window = open_window()
    assert not window.commands["plan"].isEnabled()
    qtbot.mouseClick(window.start_page.buttons[way], Qt.MouseButton.LeftButton)
    assert window.orders.isVisible()
    assert len(window.document.state.book.lines) == lines
    assert window.commands["plan"].isEnabled() == bool(lines)


def test_every_command_is_in_a_menu_and_leads_somewhere(open_window):
    in_menus = {action.objectName() for menu in open_window().findChildren(QMenu) for action in menu.actions()}
    assert {command.name for command in COMMANDS} <= in_menus
    assert all(callable(command.act.function()) for command in COMMANDS if isinstance(command.act, Later))


def test_no_key_has_two_meanings(open_window):
    window = open_window()
    everywhere = [a for a in window.findChildren(QAction) if a.shortcutContext() == Qt.ShortcutContext.WindowShortcut]
    assert max(Counter(key.toString() for action in everywhere for key in action.shortcuts()).values()) == 1


def test_a_project_dropped_on_the_window_opens(open_window, tmp_path):
    saved, window, dropped = project([line("A")], None, ("F1", {"A": 1})), open_window(), QMimeData()
    write_project(tmp_path / "plan.htcp", saved)
    dropped.setUrls([QUrl.fromLocalFile(tmp_path / "plan.htcp")])
    plain = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, dropped, *plain))
    wait_until(lambda: window.begun)
    assert window.document.project == saved
    assert window.board.isVisible()


@pytest.mark.parametrize("page", ["orders", "board", "timetable", "history"])
def test_every_page_fits_a_small_screen_at_150_percent(open_window, page):
    window = open_window(sample_project("foundry", START))
    window.show_page(page)
    least = window.minimumSizeHint()
    assert least.width() <= 1366 / 1.5
    assert least.height() <= 768 / 1.5 - 60  # the task bar and the title


def test_the_dark_colours_are_chosen_from_the_menu(open_window):
    window = open_window(project([line("A")]))
    menu = window.findChild(QMenu, "Colours")
    menu.aboutToShow.emit()
    menu.actions()[-1].trigger()
    QApplication.processEvents()
    assert colours() is DARK
    assert window.grab().toImage().pixelColor(600, 400).lightness() < 100


def test_the_edit_menu_has_copy_and_paste_while_the_table_shows(open_window):
    window = open_window(project([line("A")]))
    menu = window.menuBar().actions()[1].menu()
    for page, offered in (("orders", True), ("board", False)):
        window.show_page(page)
        menu.aboutToShow.emit()
        assert ("Paste" in [action.text() for action in menu.actions()]) is offered


def test_a_small_screen_keeps_every_button_and_the_plots_in_view(open_window):
    window = open_window(sample_project("foundry", START))
    width = window.toolbar.sizeHint().width() - 60
    window.resize(width, 470)
    window.commands["plan"].trigger()
    wait_until(lambda: not window.planner.running)
    assert window.progress.curves.isVisible()
    assert window.size().toTuple() == (width, 470)
    assert window.toolbar.widgetForAction(window.commands["save"]).isVisible()


def test_undo_takes_back_the_word_in_the_status_bar_too(open_window):
    window = open_window(project([line("A")]))
    window.document.edit("Add a line", lambda _: project([line("A"), line("B")]))
    window.document.notice.emit("B was added.")
    assert window.statusBar().currentMessage() == "B was added."
    window.commands["undo"].trigger()
    assert window.statusBar().currentMessage() == ""


def test_undo_names_its_step_as_text_and_rests_while_the_project_is_read_only(open_window):
    window = open_window()
    document, undo = window.document, window.commands["undo"]
    document.edit("<b>A&B</b> down", lambda project: replace(project, keeps_no_zone=True))
    assert "&lt;b&gt;A&amp;B&lt;/b&gt; down" in undo.toolTip()
    for document.read_only in ("Taken over", ""):
        document.changed.emit()
        assert undo.isEnabled() == (not document.read_only)
