"""Takes the manual's pictures from the real application, on the sample: python packaging/make_pictures.py"""

import os
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path
from statistics import mode
from tempfile import TemporaryDirectory

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QFont
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QPushButton, QWidget

from htcp_engine.model.row import Row
from htcp_engine.places import resource
from htcp_engine.project.execution import lifecycle
from htcp_engine.project.orders.amend import with_rows
from htcp_gui.core.worker import finish_workers
from htcp_gui.operator import OperatorWindow
from htcp_gui.shell.manual import manual_folder
from htcp_gui.shell.window import MainWindow, new_window
from htcp_gui.start.guide import Guide
from htcp_gui.widgets.theme import apply_theme

MONDAY = datetime(2027, 1, 4, 6)
SCREEN = QSize(1366, 730)
RUSH_ORDER = Row({"id": "RUSH-1", "grade": "WCB", "quantity": 2, "weight_kg": 900, "due": "2027-01-06", "priority": 5})


def wait(seconds: float, done: Callable[[], bool] = lambda: False) -> None:
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline and not done():
        QApplication.processEvents()
        time.sleep(0.01)


def take(widget: QWidget, name: str) -> None:
    wait(0.4)
    folder = manual_folder() / "pictures"
    folder.mkdir(exist_ok=True)
    widget.grab().save(str(folder / f"{name}.png"), quality=0)


def take_dialog(name: str, open_it: Callable[[], object], height: int = 620, seconds: float = 0.5) -> None:
    def take_and_cancel() -> None:
        dialog = QApplication.activeModalWidget()
        if not isinstance(dialog, QDialog):
            raise SystemExit(f"No dialog opened for {name}.")
        dialog.resize(1100, height)
        wait(seconds)
        take(dialog, name)
        dialog.reject()

    QTimer.singleShot(1000, take_and_cancel)
    open_it()


def take_drag(window: MainWindow) -> None:
    """A casting of the first charge, held over the next charge of its kind."""
    state, board = window.document.state, window.board
    charges, loads = state.project.charges, state.report.loads
    origin, target = next(
        (charges[one], charges[other])
        for one in range(len(charges))
        for other in range(one + 1, len(charges))
        if (loads[one].cooling, loads[one].set_point_c) == (loads[other].cooling, loads[other].set_point_c)
    )
    lightest = min(origin.pieces, key=lambda part: part.quantity * state.evaluator.specs[part.id].grams)
    board.point_of_charge(target.key)
    start = board.point_of_piece(origin.key, lightest.id)
    QTest.mousePress(board.surface, Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(board.surface, start + start / 10)
    QTest.mouseMove(board.surface, board.point_of_charge(target.key))
    take(window, "dragging")
    QTest.keyClick(board.surface, Qt.Key.Key_Escape)
    QTest.mouseRelease(board.surface, Qt.MouseButton.LeftButton, pos=start)


def take_guide(window: MainWindow) -> None:
    """At its second step, with the three typical furnaces."""
    guide = Guide(window.document, window.planner, window)
    guide.show()
    guide.resize(1000, 500)
    guide.next.click()
    for adder in guide.step.findChildren(QPushButton):
        adder.click()
    take(guide, "guide")
    guide.reject()
    guide.deleteLater()
    window.document.undo_stack.setClean()


def take_all(home: Path) -> None:
    window = new_window()
    document, commands = window.document, window.commands
    document.clock = lambda: MONDAY
    window.resize(SCREEN)
    window.show()
    take(window, "start")
    take_dialog("import", lambda: window.import_orders(resource("samples/foundry.csv")))
    take_guide(window)
    commands["sample"].trigger()
    take_dialog("furnaces", commands["furnaces"].trigger)

    steps: list[object] = []
    window.planner.progressed.connect(steps.append)
    commands["plan"].trigger()
    wait(600, lambda: len(steps) > 60)
    take(window, "planning")
    wait(60, lambda: not window.planner.running)
    wait(3)  # the plot folds away
    today = [charge.key for charge in document.project.charges if charge.loaded < MONDAY + timedelta(hours=18)]
    document.select(charges=today[:1])
    take(window, "board")
    take_dialog("hearth", window.panel.charge.hearth.enlarge.click, height=470)
    take_drag(window)
    document.edit("Release", lambda project: lifecycle.release(project, today, overrule=True))
    document.select(charges=today[:1])
    window.statusBar().clearMessage()
    for page in ("orders", "timetable"):
        window.show_page(page)
        take(window, page)
    take_dialog("load-sheet", commands["print"].trigger)

    window.files.save_as(home / "Sample foundry.htcp")
    operator = OperatorWindow(home / "Sample foundry.htcp", document.now)
    operator.resize(SCREEN)
    operator.show()
    wait(60, lambda: operator.furnace.count() > 0)
    operator.furnace.setCurrentText(mode(c.furnace for c in document.project.charges if c.on_floor))
    take(operator, "operator")
    operator.close()

    out = max(c.end for c in document.project.charges if c.key in today)
    document.clock = lambda: out
    take_dialog("results", commands["results"].trigger, height=380)
    document.clock = lambda: MONDAY
    document.edit("Rush order", lambda project: with_rows(project, (*project.rows, RUSH_ORDER)))
    take_dialog("plan-again", commands["plan_again"].trigger, seconds=5, height=380)
    document.undo_stack.setClean()
    window.close()


def main() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = QApplication([])
    app.setFont(QFont("Liberation Sans", 10))
    apply_theme(app, "light")
    with TemporaryDirectory() as home:
        os.environ["HTCP_HOME"] = home
        take_all(Path(home))
        finish_workers()


if __name__ == "__main__":
    main()
