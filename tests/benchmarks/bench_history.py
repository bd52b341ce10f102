"""The window with two years of made-up history, beside none: python -m tests.benchmarks.bench_history"""

import os
import statistics
import tempfile
import time
from datetime import timedelta
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QApplication
from tabulate import tabulate

from htcp_engine.files.project_file import write_project
from htcp_engine.model.charge import Pieces
from htcp_engine.model.line import cells_of
from htcp_engine.model.row import Row
from htcp_engine.project.editing.moves import Mover
from htcp_engine.project.editing.picks import picks_of
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import as_planned, done_as_planned
from htcp_engine.project.orders.row_edits import with_cells
from htcp_engine.project.planning.replan import plan_again
from htcp_gui.shell.window import new_window
from htcp_gui.widgets.theme import apply_theme
from tests.benchmarks.quick import size
from tests.makers import START, line, project
from tests.week import harden_and_temper, routes_orders, routes_shop

CHARGES, LINES_IN_A_CHARGE = size(5_000, 20), 6
OPEN_TARGET_MS = 3_000


def past():
    """The records, and the rows of their orders."""
    model, records, rows = as_planned(release(harden_and_temper(), [1]), 1), [], []
    for number in range(1, CHARGES + 1):
        names = [f"OLD{number}-{place}" for place in range(LINES_IN_A_CHARGE)]
        ago = timedelta(days=2, hours=(CHARGES - number) * 3.5)
        loaded, start, end = (moment - ago for moment in model.charge.sheet_times)
        charge = replace(model.charge, number=number, pieces=tuple(Pieces(name, 4) for name in names))
        charge = replace(charge, loaded=loaded, start=start, end=end, planned=(loaded, start, end))
        outcomes = (replace(model.outcomes[0], id=name, order=name, next_step="", hardness="241 HB") for name in names)
        records.append(replace(model, charge=charge, outcomes=tuple(outcomes)))
        rows += (Row(cells_of(line(name, 100, quantity=4))) for name in names)
    return tuple(records), tuple(rows)


def milliseconds(act, then=lambda: None, times=7):
    """Of this thread's processor time, until the window is drawn. The median."""
    taken = []
    for _ in range(times):
        began = time.thread_time()
        act()
        QApplication.processEvents()
        taken.append(1000 * (time.thread_time() - began))
        then()
        QApplication.processEvents()
    return statistics.median(taken)


def measure(saved, path):
    write_project(path, saved)
    window = new_window()
    document = window.document
    document.now = lambda: START
    window.resize(1366, 700)
    window.show()
    figures = {f"open (target {OPEN_TARGET_MS:,})": milliseconds(lambda: window.files.open(path), times=1)}
    first, last = saved.charges[0], saved.charges[-1]

    def edit(change):
        return milliseconds(lambda: document.edit("Edit", change), document.undo_stack.undo)

    figures["move on the board"] = edit(lambda _: Mover(document.state, START).move(picks_of(last), None).made())
    figures["release"] = edit(lambda old: release(old, [first.key], overrule=True))
    figures["record a charge"] = edit(
        lambda old: done_as_planned(release(old, [first.key], overrule=True), [first.key])
    )
    window.show_page("orders")
    figures["type in a cell"] = edit(lambda old: with_cells(old, {0: {"priority": 2}}))
    figures["show History"] = milliseconds(lambda: window.show_page("history"), times=1)
    search = window.pages["history"].search
    figures["search History"] = milliseconds(lambda: search.setText("old4321"), search.clear)
    document.undo_stack.setClean()
    window.close()
    return figures


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    apply_theme(application, "light")
    planned = plan_again(
        project(routes_orders(1, range(size(150, 20))), routes_shop()), START, method="iga", iterations=20
    ).project
    records, rows = past()
    recorded = replace(planned, history=records, last_number=CHARGES)
    projects = {
        "no history": planned,
        f"{CHARGES:,} charges": recorded,
        f"and their {len(rows):,} rows kept": replace(recorded, rows=planned.rows + rows),
    }
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HTCP_HOME"] = folder
        columns = [measure(one, Path(folder) / f"{place}.htcp") for place, one in enumerate(projects.values())]
    print(f"{len(planned.rows)} open lines in {len(planned.charges)} charges")
    table = [(name, *(column[name] for column in columns)) for name in columns[0]]
    print(tabulate(table, ("ms", *projects), floatfmt=",.0f"))


if __name__ == "__main__":
    main()
