"""A shop's procedure sheet and three mornings' exports, through the real window: no casting is mistreated or lost."""

from collections import Counter
from datetime import timedelta
from functools import partial

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from htcp_engine.files.project_file import read_project
from htcp_engine.project.planning.replan import plan_again
from htcp_gui.plan_view.menu import show_menu
from htcp_gui.plan_view.selection import Spot
from tests.gui.hands import pick, press, wait_until
from tests.gui.keyboard import focus_on, hit, write
from tests.gui.paper import page_texts
from tests.gui.settings.conftest import Form
from tests.makers import START
from tests.order_files import workbook

PROCEDURES = [
    ("Procedure", "Grade", "Treatment", "Temp °C", "Soak", "Cooling", "Max ramp °C/h"),
    ("Q1", "WCC", "Normalise", 915, "1h/25mm min 2h", "Air", 140),
    ("Q2", "8630", "Harden", 870, "1h/25mm min 2h", "Water", 120),
    ("Q2", "8630", "Temper", 640, "1h/25mm min 3h", "Air", 120),
    ("Q3", "CR27", "Harden", 990, "1h/25mm min 5h", "Air", 60),
    ("Q7", "SR", "Stress relieve", 580, "1h/25mm min 2h", "Furnace", 90),
]
# What each grade and code calls for: temperature, cooling, fastest heating, and the hold for a section of 100 mm.
NORMALISE, RELIEF, WHITE_IRON = [(915, "air", 140, 4)], [(580, "furnace", 90, 4)], [(990, "air", 60, 5)]
QUENCH_AND_TEMPER = [(870, "water", 120, 4), (640, "air", 120, 4)]
HEADINGS = ("Job No", "Ln", "Material", "HT Reqd", "Qty Ord", "Qty Open", "Unit Wt (kg)", "Section (mm)", "Due")
MONDAY = {
    ("J1", 1): ("WCC", "N", 7, 7, 500),
    ("J1", 2): ("wcc ", "SR", 2, 2, 300),
    ("J2", 1): ("8630", "Q+T", 3, 3, 400),
    ("J3", 1): ("cr 27", "H", 4, 4, None),
}
TUESDAY = MONDAY | {("J1", 1): ("WCC", "N", 7, 2, 500), ("J4", 1): ("8630", "Q+T", 5, 5, 90)}
WEDNESDAY = TUESDAY | {("J2", 1): ("8630", "SR", 3, 3, 400), ("J4", 1): ("8630", "SR", 5, 5, 90)}


def export(path, orders):
    due = START.date() + timedelta(days=1)
    return workbook(
        path, [("Work in progress",), (), HEADINGS, *((*job, *row, 100, due) for job, row in orders.items())]
    )


def check(window, wanted):
    """`wanted` has each order's pieces and steps. Every piece is treated, planned or waiting, once for each step."""
    state, project = window.document.state, window.document.project
    lines, pieces = state.book.lines, Counter(state.report.waiting)
    pieces.update({name: sum(o.passed for r in project.history for o in r.outcomes if o.id == name) for name in lines})
    cycles = {name: set() for name in lines}
    for charge in project.charges:
        load = state.evaluator.load_of(charge)
        for part in charge.pieces:
            pieces[part.id] += part.quantity
            cycles[part.id].add((charge.set_point_c, load.cooling, load.heating_c_per_h, load.hold_h))
    for record in project.history:
        for one in record.outcomes:
            cycles[one.id].add((record.charge.set_point_c, record.cooling, record.heating_c_per_h, record.hold_h))
    names = []
    for order, (quantity, steps) in wanted.items():
        for number, step in enumerate(steps, 1):
            names.append(name := f"{order}/{number}" if steps[1:] else order)
            # A charge is heated as slowly as its most delicate casting asks.
            got = {(soak, cooling, max(rate, step[2]), hold) for soak, cooling, rate, hold in cycles[name]}
            assert (pieces[name], got) == (quantity, {step}), name
    assert sorted(names) == sorted(lines)
    assert not state.report.breaches and not state.book.faults


@pytest.fixture
def window(open_window, monkeypatch):
    monkeypatch.setattr("htcp_gui.lifecycle.replan_dialog.plan_again", partial(plan_again, iterations=20))
    return open_window()


def test_three_mornings(window, answer, tmp_path):
    document = window.document

    def do(command, *dialogs):
        for dialog in dialogs:
            answer(dialog)
        assert window.commands[command].isEnabled()
        window.commands[command].trigger()
        wait_until(lambda: not window.planner.running)

    def set_up(dialog):
        form = Form(dialog)
        form.type("furnace[0].min_load_kg", "0")
        for _ in range(3):
            form.click("Duplicate")
        form.choose("Recipes")
        form.click("Import a spreadsheet…")
        form.click("OK")

    def take_procedures(dialog):
        press("Next: the changes")(dialog)
        press("Import")(dialog)

    def take_monday(dialog):
        for text in ("Add it to the order number", "Take faulty rows too, to mend in the table", "Import"):
            wait_until(dialog.go.isEnabled)
            press(text)(dialog)

    def morning(day, orders):
        """Gives what the import says of each order."""
        said = {}

        def take(dialog):
            said.update({(kind, order): text for kind, order, text, _ in dialog.changes_page.listing.texts()})
            while dialog.isVisible():
                dialog.go.click()

        do("import", pick(export(tmp_path / f"day {day}.xlsx", orders)), take)
        return said

    def replan():
        do("plan_again", lambda dialog: (wait_until(dialog.take.isEnabled), dialog.take.click()))

    def select(*names):
        document.select(charges=[c.key for c in document.project.charges if {p.id for p in c.pieces} & set(names)])

    def five_went_in(dialog):
        dialog.grid.rows["J1-1"].loaded.setValue(5)
        press("Record")(dialog)

    # Monday: the shop is set up, and a missing weight is typed in.
    window.start_page.buttons["new"].click()
    do("furnaces", set_up, pick(workbook(tmp_path / "procedures.xlsx", PROCEDURES)), take_procedures)
    do("import", pick(export(tmp_path / "monday.xlsx", MONDAY)), take_monday)
    focus_on(window)
    window.banner.button.setFocus()
    hit("F8")
    write("250\n")
    do("plan")
    wanted = {"J1-1": (7, NORMALISE), "J1-2": (2, RELIEF), "J2-1": (3, QUENCH_AND_TEMPER), "J3-1": (4, WHITE_IRON)}
    check(window, wanted)
    select("J1-1", "J1-2", "J2-1/1", "J3-1")
    do("print", press("Release and save PDF…"), pick(tmp_path / "monday.pdf"))
    pages = page_texts(tmp_path / "monday.pdf")
    assert all(words in next(page for page in pages if "J3-1" in page) for words in ("990 °C", "60 °C/h", "Q3"))

    # Tuesday: the ERP has booked the five pieces that went in, and nothing else.
    document.now = lambda: START + timedelta(days=1)
    select("J1-1")
    do("results", five_went_in)
    select("J1-2", "J2-1/1", "J3-1")
    do("done")
    said = morning(1, TUESDAY)
    assert said["Open pieces", "J1-1"] == "The file has 2 open, as our records have."
    assert "Not booked yet?" in said["Open pieces", "J1-2"]
    replan()
    check(window, wanted | {"J4-1": (5, QUENCH_AND_TEMPER)})
    select("J2-1/2")
    do("release")

    # Wednesday: two orders are now to be stress relieved. One is half way through its steps, and one has not begun.
    document.now = lambda: START + timedelta(days=2)
    said = morning(2, WEDNESDAY)
    assert list(said)[:2] == [("Other recipe", "J4-1"), ("Not taken", "J2-1")]
    assert "no longer get 870 °C → 640 °C" in said["Other recipe", "J4-1"]
    assert "asks for SR" in morning(2, WEDNESDAY)["Not taken", "J2-1"]
    window.show_page("board")
    key = next(c.key for c in document.project.charges if c.pieces[0].id == "J2-1/2")
    show_menu(window.board.surface, [Spot(key, "J2-1/2")], window.pos())
    menu = QApplication.activePopupWidget()
    answer(press("Add the step"))
    add = next(action for action in menu.actions() if action.text() == "Add a &step…")
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(add).center())
    assert ("Not taken", "J2-1") not in morning(2, WEDNESDAY)
    document.select(lines=["J3-1"])
    do("add_step", press("Add the step"))
    replan()
    check(window, wanted | {"J4-1": (5, RELIEF), "J2-1+SR": (3, RELIEF), "J3-1+SR": (4, [(580, "furnace", 60, 4)])})
    do("save", pick(tmp_path / "shop.htcp"))
    assert read_project(tmp_path / "shop.htcp") == document.project
