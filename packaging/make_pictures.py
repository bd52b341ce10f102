"""Takes the manual's pictures from the real application, on the sample: python packaging/make_pictures.py"""

import os
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path
from statistics import mode
from tempfile import TemporaryDirectory

import numpy as np
from msgspec import convert
from msgspec.structs import replace
from PySide6.QtCore import QLocale, QSize, Qt, QTimer
from PySide6.QtGui import QFont, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QPushButton, QWidget

from htcp_engine.files.aims import with_money
from htcp_engine.model.project import Project
from htcp_engine.model.record import Record
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Tariff
from htcp_engine.places import resource
from htcp_engine.project.execution import lifecycle
from htcp_engine.project.execution.results import done_as_planned
from htcp_engine.project.orders.amend import with_rows, with_settings
from htcp_gui.core.worker import finish_workers
from htcp_gui.operator import OperatorWindow
from htcp_gui.recorder.dialog import ChartDialog
from htcp_gui.shell.window import MainWindow, new_window
from htcp_gui.start.guide import Guide
from htcp_gui.widgets.theme import apply_theme

FOLDER = Path(__file__).resolve().parent.parent / "docs" / "manual" / "pictures"
MONDAY = datetime(2027, 1, 4, 6)
SCREEN = QSize(1366, 730)
RUSH_ORDER = Row({"id": "RUSH-1", "grade": "WCB", "quantity": 2, "weight_kg": 900, "due": "2027-01-06", "priority": 5})
PEAK = {"days": ["mon", "tue", "wed", "thu", "fri"], "from": "08:00:00", "to": "20:00:00", "price": 0.24}
TARIFF = convert({"name": "Electricity", "price": 0.12, "periods": [PEAK]}, Tariff)


def wait(seconds: float, done: Callable[[], bool] = lambda: False) -> None:
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline and not done():
        QApplication.processEvents()
        time.sleep(0.01)


def take(widget: QWidget, name: str) -> None:
    wait(0.4)
    in_256_colours(widget.grab().toImage()).save(str(FOLDER / f"{name}.png"), quality=0)


def in_256_colours(image: QImage) -> QImage:
    """The commonest ones, and then those that they match worst. Qt's own palette would tint the greys."""
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    colours, counts = np.unique(np.frombuffer(image.constBits(), np.uint32), return_counts=True)
    channels = colours.view(np.uint8).reshape(-1, 4).astype(float)
    palette, distance = [], np.full(len(colours), 1e6)
    for _ in range(256):
        worst = np.argmax(counts * distance)
        palette.append(int(colours[worst]))
        distance = np.minimum(distance, ((channels - channels[worst]) ** 2).sum(axis=1))
    return image.convertToFormat(QImage.Format.Format_Indexed8, palette)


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


def with_tariff(project: Project) -> Project:
    old = project.settings
    furnaces = tuple(replace(furnace, tariff=TARIFF.name) for furnace in old.furnaces)
    new = replace(old, furnaces=furnaces, tariffs=(TARIFF,), shop=replace(old.shop, currency="€"))
    return with_settings(project, replace(new, cost=with_money(new.cost, new)))


def write_made_up_log(path: Path, record: Record) -> None:
    """A furnace that keeps to its programme, and a load that lags behind it."""
    charge, noise = record.charge, np.random.default_rng(0)
    minutes = np.arange((charge.end - charge.start) // timedelta(minutes=1) + 1)
    rise = minutes[-1] - 60 * record.hold_h - 25
    lines = ["Time,Furnace (°C),Load (°C)"]
    for minute in minutes:
        values = (np.interp(minute, (lag, rise + lag), (20, charge.set_point_c)) + noise.normal() for lag in (0, 15))
        lines.append(f"{charge.start + timedelta(minutes=int(minute))}," + ",".join(f"{one:.1f}" for one in values))
    path.write_text("\n".join(lines), encoding="utf-8")


def take_record(window: MainWindow, key: int, log: Path) -> None:
    document = window.document
    document.edit("Done", lambda project: done_as_planned(project, [key]))
    write_made_up_log(log, record := document.project.history[0])
    dialog = ChartDialog(document, window, record, [log])
    dialog.show()
    dialog.resize(1100, 620)
    wait(60, lambda: not dialog.busy)
    dialog.signature.by.setText("A. Planner")
    take(dialog, "chart")
    dialog.accept()
    wait(60, lambda: not dialog.isVisible())
    window.show_page("history")
    window.history.table.selectRow(0)
    take_dialog("record", window.history.print_record.trigger, height=860)
    window.show_page("board")


def take_all(home: Path) -> None:
    window = new_window()
    document, commands = window.document, window.commands
    now = MONDAY
    document.clock = lambda: now
    window.show()
    window.resize(1000, 500)
    take(window, "start")
    window.resize(SCREEN)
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
    document.select()
    take_dialog("load-sheet", commands["print"].trigger)
    document.edit("Release", lambda project: lifecycle.release(project, today, overrule=True))
    document.select(charges=today[:1])
    window.statusBar().clearMessage()
    for page in ("orders", "timetable", "status"):
        window.show_page(page)
        take(window, page)

    window.files.save_as(saved := home / "Sample foundry.htcp")
    os.utime(saved, (MONDAY.timestamp(),) * 2)
    operator = OperatorWindow(saved, document.now)
    operator.resize(SCREEN)
    operator.show()
    wait(60, lambda: operator.furnace.count() > 0)
    operator.furnace.setCurrentText(mode(c.furnace for c in document.project.charges if c.on_floor))
    operator.reporting.begin_button.click()
    take(operator, "operator")
    now = min(c.end for c in document.project.charges if c.furnace == operator.furnace.currentText())
    operator.reporting.bar.buttons["out"].click()
    take(operator, "operator-out")
    operator.close()

    now = out = next(c.end for c in document.project.charges if c.key == today[0])
    take_dialog("results", commands["results"].trigger, height=380)
    now = MONDAY
    document.edit("Rush order", lambda project: with_rows(project, (*project.rows, RUSH_ORDER)))
    take_dialog("plan-again", commands["plan_again"].trigger, seconds=5, height=380)
    document.undo_stack.undo()
    now = out
    take_record(window, today[0], home / "Made-up recorder.csv")

    now = MONDAY
    document.undo_stack.setClean()
    commands["sample"].trigger()
    document.edit("Tariff", with_tariff)
    commands["plan"].trigger()
    wait(60, lambda: not window.planner.running)
    window.show_page("timetable")
    document.select(charges=[next(charge.key for charge in document.project.charges if charge.timer)])
    wait(3)
    take(window, "tariff")
    document.undo_stack.setClean()
    window.close()


def main() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = QApplication([])
    QLocale.setDefault(QLocale("en_GB"))
    font = QFont("Liberation Sans", 10)
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    app.setFont(font)
    apply_theme(app, "light")
    with TemporaryDirectory() as home:
        os.environ["HTCP_HOME"] = home
        take_all(Path(home))
        finish_workers()


if __name__ == "__main__":
    main()
