import gc
import threading

import pytest
from PySide6.QtCore import QLocale, QTimer
from PySide6.QtWidgets import QApplication, QProgressDialog

from htcp_engine.files.settings_file import shop_template
from htcp_engine.project.planning.request import new_project
from htcp_gui.core.document import Document
from htcp_gui.shell.window import MainWindow
from htcp_gui.widgets.theme import apply_theme
from tests.gui.leaks import leaked_threads, leaked_widgets
from tests.makers import START


@pytest.fixture(autouse=True)
def application(qapp):
    """Fails a test that leaves a window or a running thread behind."""
    threads = threading.enumerate()
    apply_theme(qapp, "light")
    gc.disable()  # as in the application, no worker may destroy a Qt object
    yield qapp
    leaks = leaked_threads(threads) + leaked_widgets()
    gc.enable()
    assert not leaks, f"left behind: {leaks}"


@pytest.fixture(autouse=True)
def region():
    """The PC is set to British formats, unless a test calls `region("de_DE")`."""
    QLocale.setDefault(QLocale("en_GB"))
    return lambda name: QLocale.setDefault(QLocale(name))


@pytest.fixture
def open_document():
    """Makes a Document whose clock stands at START; set its `now` to move it."""
    return lambda project: Document(project, clock=lambda: START)


@pytest.fixture
def answer():
    """`answer(act)` hands the next modal dialog to `act`, which must close it. Several are used in order."""
    acts, busy, errors = [], [], []

    def look():
        dialog = QApplication.activeModalWidget()
        # A progress bar shows or not, as the machine is slow or quick.
        if dialog is None or dialog in busy or isinstance(dialog, QProgressDialog):
            return
        if not acts:
            errors.append(AssertionError(f"nobody expected {dialog} {getattr(dialog, 'text', str)()}"))
            dialog.reject()
            return
        busy.append(dialog)
        act = acts.pop(0)
        QTimer.singleShot(0, lambda: run(act, dialog))

    def run(act, dialog):
        try:
            act(dialog)
        except BaseException as error:
            errors.append(error)
            dialog.reject()

    timer = QTimer(interval=5, timeout=look)
    timer.start()
    yield acts.append
    timer.stop()
    if errors:
        raise errors[0]
    assert not acts, "a dialog that was expected never opened"


@pytest.fixture
def open_window(open_document):
    """Shows the main window on a project, or on the start screen. It plans with the IGA, which is quick."""
    windows = []

    def open_window(project=None):
        window = MainWindow(open_document(project or new_project(shop_template(), START)))
        window.planner.method = "iga"
        window.resize(1366, 700)
        window.show()
        windows.append(window)
        return window

    yield open_window
    for window in windows:
        window.document.undo_stack.setClean()
        window.close()
        window.deleteLater()
