"""Opens every page and dialog on the sample, on a screen of its own, and prints what a proofreader would mark.

python -m tests.gui.tour LOCALE WIDTH HEIGHT, in an empty folder. It leaves a picture of each view there.
"""

import json
import os
import re
import sys
import time
from datetime import timedelta
from pathlib import Path

from PySide6.QtCore import QLocale, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QMenu, QMessageBox, QProgressDialog, QTabWidget

from htcp_engine.files.exports import write_orders
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import done_as_planned
from htcp_engine.text.translation import tr
from htcp_gui.core.garbage import collect_on_this_thread
from htcp_gui.core.language import apply_language, window_language
from htcp_gui.operator import OperatorWindow
from htcp_gui.settings.dialog import SettingsDialog
from htcp_gui.settings.fold import Fold
from htcp_gui.shell.window import new_window
from htcp_gui.start.guide import Guide
from htcp_gui.widgets.plain_text import without_mnemonic
from htcp_gui.widgets.theme import apply_theme
from tests.gui.hands import wait_until
from tests.gui.proofreading import cut_off, shared_mnemonics, shown, texts_of
from tests.gui.start.planner import button
from tests.makers import START

_TITLE_BAR = 32
# Names of keys, programs, files, papers, languages and places.
_ALSO_CHINESE = re.compile(
    r"Ctrl|Shift|Enter|Esc|Page (Up|Down)|Excel|Windows|numba|Letter|English|Deutsch|Language|Shanghai|\bmin\b"
    r"|\w+/\w+|[\w-]*\.(csv|xlsx|htcp)|" + re.escape(str(Path.cwd()))
)
_OF_A_RELEASED_CHARGE = "print run_list start results overrun abort withdraw"
_OF_A_DRAFT = "top_up"
_OF_A_LINE = "add_step where why_late"
_OF_THE_PROJECT = "furnace_down promise settings report learn erp what_if plan_again compare study about"


def settle():
    """A layout takes a turn of the event loop for each level of its nesting."""
    for _ in range(12):
        QApplication.processEvents()
        time.sleep(0.002)


class Proofreader:
    def __init__(self, chinese):
        self.chinese, self.views, self.marks = chinese, 0, {}

    def look(self, window, name):
        settle()
        self.views += 1
        window.grab().save(f"{self.views:02} {name}.png")
        marks = [f"cut off: {text}" for text in cut_off(window)]
        marks += (f"one mnemonic: {texts}" for texts in shared_mnemonics(window))
        for text in texts_of(window) if self.chinese else ():
            marks += (f"English: {word}" for word in re.findall("[A-Za-z][a-z]{2,}", _ALSO_CHINESE.sub("", text)))
        for mark in marks:
            self.marks.setdefault(mark, name)

    def look_at_tabs(self, dialog, name):
        tabs = next(iter(shown(dialog, QTabWidget)), None)
        for tab in filter(tabs.isTabVisible, range(tabs.count())) if tabs else (None,):
            if tabs:
                tabs.setCurrentIndex(tab)
            for fold in shown(dialog, Fold):
                fold.click()
            self.look(dialog, name)

    def visit(self, name, open_it):
        def read_and_leave():
            dialog = QApplication.activeModalWidget()
            if not isinstance(dialog, QDialog) or isinstance(dialog, QProgressDialog):
                return
            timer.stop()
            if isinstance(dialog, SettingsDialog):
                for row in range(dialog.pages.count()):
                    dialog.pages.setCurrentRow(row)
                    settle()
                    self.look_at_tabs(dialog, name)
            elif isinstance(dialog, Guide):
                while dialog.step is not dialog.steps[0]:
                    self.look(dialog, name)
                    button(dialog, without_mnemonic(tr("&Back"))).click()
            if hasattr(dialog, "go"):  # an import
                wait_until(dialog.go.isEnabled)
            self.look_at_tabs(dialog, name)
            dialog.escapeButton().click() if isinstance(dialog, QMessageBox) else dialog.reject()

        timer, before = QTimer(interval=20, timeout=read_and_leave), self.views
        timer.start()
        open_it()
        timer.stop()
        assert self.views > before, f"{name} opened nothing"


def at_work(window):
    """Plans the sample. Three charges are out, and six more are released."""
    document = window.document
    window.planner.method = "iga"
    window.bars.choose_effort("Quick")
    window.commands["plan"].trigger()
    wait_until(lambda: not window.planner.running)
    charges = sorted(document.project.charges, key=lambda charge: charge.end)
    keys = [charge.key for charge in charges]
    document.clock = lambda: charges[2].end + timedelta(minutes=10)
    document.edit("发", lambda project: done_as_planned(release(project, keys[:9], overrule=True), keys[:3]))
    window.files.save_as(Path("车间.htcp").absolute())
    return charges[3], charges[-1]


def planner(reader, window):
    document, commands = window.document, window.commands
    reader.look(window, "start page")
    commands["sample"].trigger()
    reader.visit("guide", commands["guide"].trigger)
    write_orders(orders := Path("orders.xlsx").absolute(), document.project)
    reader.visit("import", lambda: window.import_orders(orders))
    released, draft = at_work(window)
    window.statusBar().clearMessage()
    document.select(charges=[released.key])
    for page in window.pages:
        window.show_page(page)
        reader.look(window, page)
    for menu in window.menuBar().findChildren(QMenu):
        menu.popup(window.pos())
        reader.look(menu, "menu")
        menu.close()
    window.show_page("board")
    for chosen, names in (
        ({"charges": [released.key]}, f"{_OF_A_RELEASED_CHARGE} {_OF_THE_PROJECT}"),
        ({"charges": [draft.key]}, _OF_A_DRAFT),
        ({"lines": [draft.pieces[0].id]}, _OF_A_LINE),
    ):
        document.select(**chosen)
        reader.look(window, "board")
        for name in names.split():
            reader.visit(name, commands[name].trigger)
    return released.furnace


def operator(reader, document, furnace):
    window = OperatorWindow(document.path, document.now)
    window.show()
    wait_until(window.furnace.count)
    window.furnace.setCurrentText(furnace)
    window.reporting.begin_button.click()
    reader.look(window, "operator")
    for kind, large in window.reporting.bar.buttons.items():
        large.click()
        window.reporting.form.send_button.click()  # it objects, since nothing is filled in
        reader.look(window, f"report {kind}")
        window.reporting.form.cancel_button.click()


def main(locale, width, height):
    def fail(*error):
        sys.__excepthook__(*error)
        os._exit(1)

    screen = {"name": "", "x": 0, "y": 0, "width": width, "height": height, "logicalDpi": 96, "logicalBaseDpi": 96}
    Path("screen.json").write_text(json.dumps({"screens": [screen | {"dpr": 1}]}))
    os.environ |= {"QT_QPA_PLATFORM": "offscreen:configfile=screen.json", "HTCP_HOME": str(Path("home").absolute())}
    sys.excepthook, app = fail, QApplication([])
    QLocale.setDefault(QLocale(locale))
    collect_on_this_thread(app)
    apply_theme(app, "light")
    apply_language(app, window_language())
    reader, window = Proofreader(chinese=locale.startswith("zh")), new_window()
    window.document.clock = lambda: START
    window.resize(width, height - _TITLE_BAR)
    window.show()
    operator(reader, window.document, planner(reader, window))
    print(json.dumps({"views": reader.views, "marks": reader.marks}), flush=True)
    os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
