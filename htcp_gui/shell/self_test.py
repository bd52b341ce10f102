"""`htcp-gui --self-test DIR`: the main job in the real window, to tell whether an installation works."""

import logging
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog

from htcp_engine.files.catalogues import own_languages_folder
from htcp_engine.files.erp.odbc import odbc_drivers
from htcp_engine.files.exports import write_workbook
from htcp_engine.model.clock import on_clock
from htcp_gui.sheets.pdf import write_sheets
from htcp_gui.shell.window import MainWindow, new_window

_MOST_SECONDS = 900  # the first run may have to compile, on a slow PC
_log = logging.getLogger(__name__)


class _Failed(Exception):
    pass


def self_test(folder: Path) -> int:
    """The exit status. The steps are printed, and written to self-test.txt for a program that has no console."""
    said: list[str] = []
    troubles: list[str] = []
    sys.excepthook = lambda kind, error, trace: troubles.append(repr(error))
    watch = QTimer(interval=200)
    watch.timeout.connect(lambda: _dismiss_dialog(troubles))
    watch.start()
    with TemporaryDirectory(ignore_cleanup_errors=True) as home:
        added_languages = own_languages_folder()
        os.environ["HTCP_HOME"] = home  # the user's own recent files and recovery copies stay out of it
        try:
            if added_languages.is_dir():
                shutil.copytree(added_languages, own_languages_folder())
            folder.mkdir(parents=True, exist_ok=True)
            for step in _steps(folder):
                _require(not troubles, " ".join(troubles))
                said.append(f"ok: {step}")
        except Exception as error:
            _log.exception("The self-test failed")
            troubles.append(str(error) or repr(error))
    said.append(f"FAILED: {' '.join(dict.fromkeys(troubles))}" if troubles else "The self-test passed.")
    text = "\n".join(said)
    print(text.encode("ascii", "backslashreplace").decode(), file=sys.stderr if troubles else sys.stdout)
    if folder.is_dir() and os.access(folder, os.W_OK):
        (folder / "self-test.txt").write_text(f"{text}\n", encoding="utf-8")
    return 1 if troubles else 0


def _steps(folder: Path) -> Iterator[str]:
    window = new_window()
    document = window.document
    try:
        window.show()
        _require(QTest.qWaitForWindowExposed(window), "The window did not appear.")
        window.get_ready(None)
        QTest.mouseClick(window.start_page.buttons["sample"], Qt.MouseButton.LeftButton)
        _require(bool(document.state.book.lines), "The sample has no orders.")
        yield "opened the sample"

        spring = on_clock(datetime(2027, 3, 27, 22), "Europe/Berlin")
        _require((spring + timedelta(hours=7)).hour == 6, "The time zone data is wrong.")

        window.bars.choose_effort("Quick")
        window.commands["plan"].trigger()
        _wait_until(lambda: not window.planner.running)
        _require(bool(document.project.charges), "No charge was planned.")
        _require(not document.state.report.breaches, "The plan breaks a rule.")
        yield f"planned {len(document.project.charges)} charges"

        yield f"dragged {_move_a_casting(window)} back to waiting"

        saved, path = document.project, folder / "project.htcp"
        _require(window.files.save_as(path), "The project was not saved.")
        window.commands["new"].trigger()
        _require(window.files.open(path) and document.project == saved, "The project did not open as it was saved.")
        yield "saved and reopened project.htcp"

        write_sheets(folder / "sheets.pdf", saved, [charge.key for charge in saved.charges], document.now())
        write_workbook(folder / "plan.xlsx", saved)
        yield "wrote sheets.pdf and plan.xlsx"

        drivers = odbc_drivers()
        _require(drivers is not None or sys.platform != "win32", "ODBC, which Windows always has, did not load.")
        yield "found no ODBC, which only a database needs" if drivers is None else f"found {len(drivers)} ODBC drivers"

        document.select(charges=[saved.charges[0].key])
        QTest.qWait(300)
        _require(window.grab().save(str(folder / "window.png")), "The picture of the window was not saved.")
        yield "wrote window.png"
    finally:
        document.undo_stack.setClean()
        window.close()


def _move_a_casting(window: MainWindow) -> str:
    """With the mouse. It takes the lightest line that belongs to no route, so that the plan stays sound."""
    state, board = window.document.state, window.board
    routes = state.evaluator.followers
    choices = [
        (load.light, spec.grams * pieces / load.grams, spec.line.id, charge.key)
        for charge, load in zip(state.project.charges, state.report.loads, strict=True)
        for spec, pieces in load.contents
        if not spec.line.after and spec.line.id not in routes
    ]
    window.show_page("board")
    QTest.qWait(100)
    for _, _, name, key in sorted(choices):
        _drag(window, board.point_of_piece(key, name), board.point_of_waiting(name))
        if window.document.state.report.waiting.get(name, 0) > state.report.waiting.get(name, 0):
            return name
    raise _Failed("No casting could be dragged.")


def _drag(window: MainWindow, origin: QPoint, target: QPoint) -> None:
    surface, button = window.board.surface, Qt.MouseButton.LeftButton
    QTest.mousePress(surface, button, pos=origin)
    for step in range(1, 6):
        QTest.mouseMove(surface, origin + (target - origin) * (step / 5))
    QTest.mouseRelease(surface, button, pos=target)
    QApplication.processEvents()


def _wait_until(done: Callable[[], bool]) -> None:
    deadline = time.monotonic() + _MOST_SECONDS
    while not done():
        _require(time.monotonic() < deadline, "Planning did not end.")
        QApplication.processEvents()
        time.sleep(0.01)  # unlike qWait, it lets go of the GIL


def _dismiss_dialog(troubles: list[str]) -> None:
    """Nobody is there to answer it."""
    dialog = QApplication.activeModalWidget()
    if isinstance(dialog, QDialog):
        troubles.append(str(dialog.property("text") or dialog.windowTitle()))
        dialog.reject()


def _require(holds: bool, failure: str) -> None:
    if not holds:
        raise _Failed(failure)
