"""How quickly the board and the timetable answer a drag: `python -m tests.benchmarks.bench_board`.

Each figure is the middle and the worst of several tries, in milliseconds of this process's CPU time, painting included.
"""

import os
import time
from collections import defaultdict
from datetime import timedelta
from random import Random
from statistics import median

from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QHBoxLayout, QWidget

from htcp_engine.model.charge import Pieces
from htcp_engine.model.record import Outcome, Record
from htcp_engine.model.settings import Cost
from htcp_engine.project.orders.amend import mend_plan
from htcp_gui.board import BoardPage
from htcp_gui.charge_panel import ChargePanel
from htcp_gui.core.document import Document
from htcp_gui.core.garbage import collect_on_this_thread
from htcp_gui.timetable import TimetablePage
from htcp_gui.widgets.theme import apply_theme
from tests import makers
from tests.benchmarks.quick import size

CHARGES, LINES_EACH, TRIES = size(200, 44), 8, size(8, 2)
LEFT = Qt.MouseButton.LeftButton


def made_up(waiting, history, hearths=False):
    """Every charge could take the dragged line, which is the slowest case: each needs the whole plan priced."""
    dice = Random(1)
    furnaces = [makers.furnace(f"F{n}", 5000, min_load_kg=2500, heating_c_per_h=200, power_kw=200) for n in range(4)]
    if hearths:  # so full that the packer must try hard, and often fails
        furnaces = [replace(one, hearth_mm=(3000, 1800, 1200), clearance_mm=50, tiers=2) for one in furnaces]
    shop = makers.settings(*furnaces, horizon_days=21, cost=Cost(late_per_day=1, late_line=2, left_due=30, split=0.1))

    def line(name):
        return makers.line(
            name, dice.randint(80, 140), dice.randrange(880, 930, 5), quantity=4, days=dice.randint(1, 30)
        )

    lines = [line(f"WO{n}") for n in range(CHARGES * LINES_EACH + waiting)]
    if hearths:
        lines = [
            replace(x, length_mm=dice.randint(400, 600), width_mm=dice.randint(380, 480), height_mm=400) for x in lines
        ]
    loads = [(f"F{n % 4}", {one.id: 4 for one in lines[n * LINES_EACH :][:LINES_EACH]}) for n in range(CHARGES)]
    project = makers.project(lines, shop, *loads)
    project = mend_plan(project, project)  # which stores the layouts
    return replace(project, history=tuple(past(project.charges[0], n) for n in range(history, 0, -1)))


def past(charge, age):
    ago = timedelta(hours=3.5 * age + 12)
    times = {name: getattr(charge, name) - ago for name in ("loaded", "start", "end")}
    pieces = tuple(Pieces(f"OLD{age}-{n}", 4) for n in range(LINES_EACH))
    done = replace(charge, furnace=f"F{age % 4}", pieces=pieces, state="done", number=age, key=0, **times)
    return Record(charge=done, outcomes=tuple(Outcome(id=part.id, planned=4, loaded=4, passed=4) for part in pieces))


class Watch:
    def __init__(self, window):
        self.window, self.times = window, defaultdict(list)

    def time(self, name, act, *arguments, **keys):
        began = time.process_time()
        act(*arguments, **keys)
        QApplication.sendPostedEvents()  # paints, and lets no timer run
        self.times[name].append((time.process_time() - began) * 1000)

    def idle(self, *backlogs):
        while any(backlog.busy for backlog in backlogs):
            time.sleep(0.002)
            self.time("work between events", QApplication.processEvents)


def shown(page, document):
    window = QWidget()
    layout = QHBoxLayout(window)
    layout.addWidget(page, 1)
    layout.addWidget(ChargePanel(document))
    window.resize(1366, 600)
    window.show()
    QTest.qWaitForWindowExposed(window)
    return Watch(window)


def drag_on_board(document):
    page = BoardPage(document)
    watch, surface = shown(page, document), page.surface
    for charge, target in zip(document.project.charges[:TRIES], document.project.charges[20::20], strict=False):
        watch.idle(surface.waiting.reasons)
        origin = page.point_of_piece(charge.key, charge.pieces[0].id)
        watch.time("select", QTest.mousePress, surface, LEFT, pos=origin)
        watch.time("pick up", QTest.mouseMove, surface, origin + QPoint(12, 0))
        watch.idle(surface.places)
        point = page.point_of_charge(target.key)
        watch.time("drag over a charge", QTest.mouseMove, surface, point)
        watch.idle(surface.places)
        if document.project.settings.furnaces[0].hearth_mm:  # where only some pieces fit, a drop would ask how many
            QTest.keyClick(surface, Qt.Key.Key_Escape)
            QTest.mouseRelease(surface, LEFT, pos=point)
            continue
        watch.time("drop", QTest.mouseRelease, surface, LEFT, pos=point)
    return watch


def drag_on_timetable(document):
    page = TimetablePage(document)
    watch, surface = shown(page, document), page.surface
    origin = page.point_of_charge(document.project.charges[40].key)
    QTest.mousePress(surface, LEFT, pos=origin)
    for step in range(1, TRIES + 1):
        watch.time("drag on the timetable", QTest.mouseMove, surface, origin + QPoint(25 * step, 0))
    QTest.keyClick(surface, Qt.Key.Key_Escape)
    QTest.mouseRelease(surface, LEFT)
    return watch


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    apply_theme(application, "light")
    collect_on_this_thread(application)
    print(f"{CHARGES} charges. Targets: a drag answers in 50 ms, and the window never stalls for over 100 ms.")
    old, many = size(5000, 10), size(20_000, 20)
    for title, *book in (
        ("plain", 200, 0),
        ("with hearths", 200, 0, True),
        (f"{old:,} in history", 200, old),
        (f"{many:,} waiting", many, 0),
    ):
        document = Document(made_up(*book), clock=lambda: makers.START)
        times = {}
        for drag in (drag_on_board, drag_on_timetable):
            watch = drag(document)
            times |= watch.times
            watch.window.close()
        print(title)
        for name, tries in times.items():
            print(f"  {name:<22}{median(tries):5.0f}{max(tries):6.0f}")


if __name__ == "__main__":
    main()
