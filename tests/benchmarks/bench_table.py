"""How quickly the order table answers with 20,000 made-up lines and a plan: python -m tests.benchmarks.bench_table"""

import os
import random
import tempfile
import time
from datetime import timedelta
from pathlib import Path
from statistics import median

from msgspec.structs import replace
from PySide6.QtWidgets import QApplication

from htcp_engine.files.project_file import pack, unpack
from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.columns import to_iso
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row, Unread
from htcp_engine.model.settings import Tariff
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import done_as_planned
from htcp_engine.project.orders.amend import with_rows, with_settings
from htcp_engine.project.orders.row_edits import with_cells
from htcp_engine.project.state.project_state import state_of
from htcp_gui.core.document import Document
from htcp_gui.core.garbage import collect_on_this_thread
from htcp_gui.core.worker import finish_workers
from htcp_gui.orders import OrdersPage
from htcp_gui.orders.arrangement import Arrangement
from htcp_gui.shell.window import MainWindow
from htcp_gui.widgets.theme import apply_theme
from tests.benchmarks.quick import size
from tests.makers import START, plan

LINES = size(20_000, 200)
TARGET_MS, CELL_TARGET_MS = 200, 100
ENTRIES = (
    *(("weight_kg", "12{}"), ("quantity", "1{}"), ("note", "Note {}"), ("due", "2027-02-1{}")),
    *(("weight_kg", "bad {}"), ("id", "New{}"), ("grade", "CA6NM")),  # these change which lines there are
)


def large_project():
    """Half of the orders have two steps, from the template's recipes."""
    chance, settings = random.Random(1), shop_template()
    rows = [
        Row(
            {
                "id": f"WO{number}",
                "part": f"P-{chance.randrange(9000)}",
                "customer": f"Customer {chance.randrange(200)}",
                "grade": settings.recipes[number % len(settings.recipes)].name,
                "quantity": chance.randint(1, 4),
                "weight_kg": chance.randrange(200, 9000) / 10,
                "due": to_iso(START.date() + timedelta(days=chance.randrange(90))),
            }
        )
        for number in chance.sample(range(100_000), LINES)
    ]
    project = with_rows(Project(settings=settings, start=START), rows)
    project = replace(project, rows=project.rows[:LINES])
    problem = state_of(project).problem
    planned = [line for line in problem.lines if line.grade == "WCB"][:10]
    return replace(project, charges=plan(problem, *(("Furnace 1", {line.id: line.quantity}) for line in planned)))


def with_notices(project):
    """A lapsed survey, a tariff and a faulty date, so that the banner and the totals have work to do."""
    old = {"survey_date": START.date() - timedelta(days=400), "survey_valid_months": 6, "tariff": "Grid"}
    furnaces = tuple(replace(furnace, **old) for furnace in project.settings.furnaces)
    project = with_settings(
        project, replace(project.settings, furnaces=furnaces, tariffs=(Tariff(name="Grid", price=0.2),))
    )
    return with_cells(project, {LINES - 1: {"due": Unread("TBA", "It is no date.")}})


def with_history(project):
    """Its first two charges are done."""
    keys = [charge.key for charge in project.charges[:2]]
    return done_as_planned(release(project, keys, overrule=True), keys)


def enter_cells(app, title, project):
    """In the whole window: the middle and the worst of five entries in each column."""
    window = MainWindow(Document(unpack(pack(project), Path()), clock=lambda: START))  # as if just opened
    window.resize(1366, 700)
    window.show()
    window.show_page("orders")
    app.processEvents()
    finish_workers()
    app.processEvents()
    model, table = window.orders.model, window.orders.table
    for first, (column, text) in enumerate(ENTRIES):
        times = []
        for row in range(5):
            table.go_to(20 * first + 3 * row, column)
            app.sendPostedEvents()
            began = time.process_time()
            model.setData(table.currentIndex(), text.format(row))
            app.sendPostedEvents()
            times.append((time.process_time() - began) * 1000)
        missed = "  MISSED" * (max(times) > CELL_TARGET_MS)
        print(f"{title:18}{column:10}{text.format(0):11}{median(times):5.0f}{max(times):5.0f} ms{missed}")
    window.document.undo_stack.setClean()
    window.close()


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    app = QApplication([])
    apply_theme(app, "light")
    collect_on_this_thread(app)
    project = large_project()
    enter_cells(app, "no plan", replace(project, charges=()))
    enter_cells(app, "with a plan", project)
    enter_cells(app, "plan and notices", with_notices(project))
    enter_cells(app, "plan and history", with_history(project))
    document = Document(project)
    page = OrdersPage(document)
    page.resize(1366, 640)
    model, table = page.model, page.table

    def measure(what, act, target=None):
        began = time.process_time()
        act()
        app.sendPostedEvents()
        page.grab()
        taken = (time.process_time() - began) * 1000
        verdict = f"   target {target}{'  MISSED' * (taken > target)}" if target else ""
        print(f"{what:32}{taken:6.0f} ms{verdict}")

    def find_reasons():
        for _ in range(min(len(model.sheet.plan.pending), 25)):
            model.sheet.plan.find_next()

    print(f"{len(model.order):,} lines; processor time, with the repaint")
    measure("show", page.show)
    for what, arrangement in {
        "sort by order": Arrangement(sort="id"),
        "sort by order, down": Arrangement(sort="id", descending=True),
        "sort by weight": Arrangement(sort="weight_kg"),
        "sort by due date": Arrangement(sort="due"),
        "sort by plan": Arrangement(sort="plan"),
        "filter by grade": Arrangement(allowed={"grade": frozenset({"LCC", "CF8"})}),
        "filter the waiting lines": Arrangement(quick="Waiting"),
        "search, first letter": Arrangement(search="c"),
        "search, two words": Arrangement(search="cf8m 17"),
        "show all": Arrangement(),
    }.items():
        measure(what, lambda arrangement=arrangement: model.arrange(arrangement), TARGET_MS)
    measure("scroll to the end", table.scrollToBottom)
    measure("the reasons in view, when idle", find_reasons)
    measure("select all", table.selectAll)
    measure("copy all", page.commands.copy)
    table.go_to(5, "weight_kg")
    model.setData(table.currentIndex(), "123")
    measure("undo", document.undo_stack.undo)
    measure("delete a row", page.commands.delete_rows)
    measure("search after an edit", lambda: model.arrange(Arrangement(search="c")), TARGET_MS)
    model.arrange(Arrangement())
    table.go_to(0, "weight_kg")
    app.clipboard().setText("".join(f"{50 + number % 900}\n" for number in range(len(model.order))))
    measure("paste a whole column", page.commands.paste)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["HTCP_HOME"]:
        main()
