"""A planner's week on a book with routes, through the real window."""

import csv
import subprocess
from datetime import timedelta
from functools import partial

import pytest
from PySide6.QtTest import QTest

from htcp_engine.model.line import cells_of
from htcp_engine.project.execution.lifecycle import later_steps, objections
from htcp_engine.project.planning.replan import plan_again
from htcp_engine.project.planning.request import new_project
from htcp_gui.orders.sheet import NAMES
from tests.gui.hands import pick, press, wait_until
from tests.makers import START
from tests.week import check_pieces, on_floor, routes_orders, routes_shop


@pytest.fixture(autouse=True)
def same_searches(monkeypatch):
    """The real searches, but with a one seed, one core and a count of steps for a time limit: always the same week."""
    monkeypatch.setattr("htcp_gui.progress.planner.randrange", lambda _: 1)
    monkeypatch.setattr("htcp_engine.search.solve.usable_cores", lambda: 1)
    monkeypatch.setattr("htcp_gui.lifecycle.replan_dialog.plan_again", partial(plan_again, iterations=20))


def take_import(dialog):
    while dialog.isVisible():
        assert dialog.go.isEnabled(), dialog.status.text()
        dialog.go.click()


class Planner:
    """Works the window. After each command the pieces are counted, and the released charges compared."""

    def __init__(self, window, answer, folder):
        self.window, self.document, self._answer, self._folder = window, window.document, answer, folder
        self.numbers = set()

    @property
    def project(self):
        return self.document.project

    def at(self, day, hour):
        self.document.now = lambda: START.replace(hour=hour) + timedelta(days=day)
        self.window.banner.outdate()

    def do(self, command, *dialogs, charges=None, may_change=()):
        before = on_floor(self.project)
        if charges is not None:
            self.document.select(charges=[charge.key for charge in charges])
        for dialog in dialogs:
            self._answer(dialog)
        assert self.window.commands[command].isEnabled()
        self.window.commands[command].trigger()
        wait_until(lambda: not self.window.planner.running)
        check_pieces(self.project)
        after = on_floor(self.project)
        assert all(after.get(number) == sheet for number, sheet in before.items() if number not in may_change)
        assert not (after.keys() - before.keys()) & self.numbers
        self.numbers |= after.keys()

    def import_file(self, lines):
        path, rows = self._folder / "export.csv", [cells_of(one) for one in lines]
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
            writer.writeheader()
            writer.writerows(rows)
        self.do("import", pick(path), take_import)

    def plan_again(self, withdrawn=()):
        def accept(dialog):
            wait_until(dialog.take.isEnabled)
            if withdrawn:
                press("Withdraw the ticked ones and plan again")(dialog)
                wait_until(dialog.take.isEnabled)
            dialog.take.click()

        keys = {*withdrawn, *later_steps(self.project, withdrawn)}
        self.do("plan_again", accept, may_change=[c.number for c in self.project.charges if c.key in keys])
        assert self.project.start == self.document.now()

    def print_todays_sheets(self):
        today = self.document.now().date()
        due = [charge for charge in self.project.charges if not charge.on_floor and charge.loaded.date() == today]
        path = self._folder / f"{today} {self.project.last_number}.pdf"
        if due:
            doubts = [press("Release anyway")] * bool(objections(self.project, [charge.key for charge in due]).doubts)
            self.do("print", press("Release and save PDF…"), *doubts, pick(path), charges=due)
            text = subprocess.check_output(["pdftotext", path, "-"], text=True)
            assert "DRAFT" not in text
            assert all(part.id in text for charge in due for part in charge.pieces)

    def out(self):
        return [charge for charge in self.project.charges if charge.on_floor and charge.end <= self.document.now()]

    def record_as_planned(self, out):
        if out:
            self.do("done", charges=out, may_change=[charge.number for charge in out])

    def morning(self, day):
        self.at(day, 6)
        self.record_as_planned(self.out())

    def holding(self, name):
        return [charge for charge in self.project.charges if any(part.id == name for part in charge.pieces)]


def test_five_days_with_a_merge_a_rush_order_a_breakdown_and_a_re_treatment(open_window, answer, tmp_path):
    planner = Planner(open_window(new_project(routes_shop(), START)), answer, tmp_path)
    window, export = planner.window, routes_orders(5, range(40))

    # Monday: import, plan, and hand out the first sheet by Release and the rest from the print preview.
    planner.import_file(export)
    assert len(planner.project.rows) == len(export)
    planner.do("plan")
    assert not window.document.state.report.breaches
    planner.do("release", charges=planner.project.charges[:1])
    planner.do("start", press("OK"))
    planner.print_todays_sheets()

    # Tuesday: a new export with more orders and a changed one. One is missing, but has begun.
    planner.morning(1)
    begun = next(o for record in planner.project.history for o in record.outcomes if planner.holding(o.next_step))
    export = [one for one in export if not one.id.startswith(f"{begun.order}/")]
    export += routes_orders(5, range(40, 52), START + timedelta(days=1))
    planner.import_file(export)
    assert {"WO51/1", begun.next_step} <= window.document.state.evaluator.specs.keys()
    planner.plan_again()
    planner.print_todays_sheets()

    # Wednesday: a rush order is typed into the table.
    planner.morning(2)
    window.show_page("orders")
    model = window.orders.model
    rush = {"id": "RUSH", "weight_kg": "900", "temperature_c": "930", "cooling": "air", "due": "2027-01-07"}
    row = model.rowCount() - 1
    for column, text in (rush | {"treatment": "normalise", "priority": "50"}).items():
        assert model.setData(model.index(row, NAMES.index(column)), text)
    window.show_page("timetable")
    planner.plan_again()
    assert planner.holding("RUSH")
    assert "RUSH" not in window.document.state.report.late
    planner.print_todays_sheets()

    # Thursday: a piece comes out soft, and a furnace breaks down with released work ahead of it.
    planner.at(3, 6)
    followed = window.document.state.evaluator.followers
    failed, soft = next((c, part.id) for c in planner.out() for part in c.pieces if part.id not in followed)
    planner.record_as_planned([charge for charge in planner.out() if charge.end < failed.end])

    def one_is_soft(dialog):
        dialog.grid.rows[soft].retreat.setValue(1)
        dialog.grid.rows[soft].hardness.setText("190 HB")
        press("Record")(dialog)

    planner.do("results", one_is_soft, charges=[failed], may_change=[failed.number])
    assert window.document.state.report.waiting[f"{soft}-R1"] == 1
    planner.record_as_planned(planner.out())
    planner.plan_again()
    planner.print_todays_sheets()
    ahead = [charge for charge in planner.project.charges if charge.on_floor and charge.loaded >= planner.project.start]
    broken = ahead[-1].furnace
    planner.do("furnace_down", press("It is down"), charges=ahead[-1:])
    assert window.banner.notices[0].severity == "alarm"
    planner.plan_again(withdrawn=[charge.key for charge in ahead if charge.furnace == broken])
    assert not any(c.furnace == broken and c.loaded >= planner.project.start for c in planner.project.charges)
    planner.print_todays_sheets()

    # Friday: the furnace is back. The week is saved, and opened in another window.
    planner.morning(4)
    planner.do("furnace_down", press("Back in use"))
    planner.plan_again()
    planner.print_todays_sheets()
    treated = {outcome.id for record in planner.project.history for outcome in record.outcomes}
    assert f"{soft}-R1" in treated or planner.holding(f"{soft}-R1")
    planner.do("save", pick(tmp_path / "week.htcp"))
    saved = planner.project
    window.close()
    reopened = Planner(open_window(), answer, tmp_path)
    reopened.do("open", pick(tmp_path / "week.htcp"))
    assert reopened.project == saved
    assert saved.last_number == len(planner.numbers)
    reopened.window.show_page("history")
    history = reopened.window.pages["history"]
    QTest.keyClicks(history.search, soft)
    assert "190 HB" in [entry.outcome.hardness for entry in history.model.entries]
