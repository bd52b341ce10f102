import os
import subprocess
import sys

import pytest

from htcp_engine.files.project_file import read_project

FAILING = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from htcp_engine.project.orders.amend import with_rows
from htcp_gui.core.document import Document
from htcp_gui.core.log import start_log
from htcp_gui.shell.error_handler import catch_errors
from htcp_gui.shell.window import MainWindow
from tests.makers import line, project

start_log()
app = QApplication([])
window = MainWindow(Document(project([line("A")])))
catch_errors(window.files.autosave.flush)
window.document.edit("Note", lambda now: with_rows(now, [now.rows[0].with_cell("note", "unsaved")]))

def read_the_message():
    if box := app.activeModalWidget():
        print(box.text())
        box.accept()
        app.exit()

watch = QTimer(interval=20, timeout=read_the_message)
watch.start()
QTimer.singleShot(0, lambda: 1 / 0)
app.exec()
"""


def test_an_unexpected_error_is_shown_and_logged_and_loses_no_work(user_folders, pytestconfig):
    said = subprocess.check_output([sys.executable, "-c", FAILING], cwd=pytestconfig.rootpath, text=True, timeout=120)
    assert "a recovery copy has been made" in said
    assert "Traceback" not in said
    assert "ZeroDivisionError" in (user_folders / "log" / "htcp.log").read_text(encoding="utf-8")
    (copy,) = user_folders.glob("data/recovery/*.htcp")
    assert read_project(copy).rows[0].cells["note"] == "unsaved"


CHATTY = """
import logging
from htcp_gui.core.log import start_log
start_log()
logging.info("x" * 999_000)
logging.info("y" * 2000)
"""


def test_a_full_log_is_not_taken_from_under_a_second_window(pytestconfig, user_folders):
    log = user_folders / "log" / "htcp.log"
    log.parent.mkdir()
    with log.open("a", encoding="utf-8") as second_window:
        subprocess.check_call([sys.executable, "-c", CHATTY], cwd=pytestconfig.rootpath)
        second_window.write("still here")
    assert log.read_text(encoding="utf-8").endswith("yyy\nstill here")
    assert log.with_suffix(".log.1").read_text(encoding="utf-8").endswith("xxx\n")


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is always a screen")
@pytest.mark.parametrize(
    ("screen", "cause"), [({}, "needs a screen"), ({"QT_QPA_PLATFORM": "missing"}, "no Qt platform plugin")]
)
def test_a_window_that_cannot_open_says_why(pytestconfig, screen, cause):
    environment = {"HTCP_HOME": os.environ["HTCP_HOME"], **screen}
    done = subprocess.run(
        [sys.executable, "main.py"], cwd=pytestconfig.rootpath, env=environment, capture_output=True, text=True
    )
    assert done.returncode
    assert cause in done.stderr
    assert "Traceback" not in done.stderr


WITHOUT_QT = """
import sys
sys.modules["PySide6"] = None
from htcp_gui.app import main
sys.exit(main([]))
"""


def test_a_qt_that_does_not_load_is_told_and_logged(pytestconfig, user_folders):
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run(
        [sys.executable, "-c", WITHOUT_QT], cwd=pytestconfig.rootpath, env=environment, capture_output=True, text=True
    )
    assert (done.returncode, "HTCP can't start" in done.stderr, "Traceback" in done.stderr) == (1, True, False)
    assert "PySide6" in (user_folders / "log" / "htcp.log").read_text(encoding="utf-8")
