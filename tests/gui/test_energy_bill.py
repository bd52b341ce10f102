"""The bill wherever the planner meets it. A charge runs for two hours at 100 kW: 20 EUR at night, and 60 by day."""

import csv
from datetime import time, timedelta

import openpyxl
import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPointF

from htcp_engine.files.exports import write_csv, write_workbook
from htcp_engine.files.exports.period import write_period
from htcp_engine.files.project_file import read_project, write_project
from htcp_engine.model.settings import WEEKDAYS, DatedPrice, Period, Shop, Tariff
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import as_planned, record_results
from htcp_gui.charge_panel.charge_view import ChargeView
from htcp_gui.plan_view.wording import feedback
from htcp_gui.report.dialog import ReportDialog
from htcp_gui.timetable import TimetablePage
from htcp_gui.what_if.commands import what_if
from tests.gui.board.dragging import carry_to, pick_up, put_down
from tests.gui.board.shop import on_screen
from tests.gui.hands import press, wait_until
from tests.makers import START, furnace, line, project, settings

HOUR = timedelta(hours=1)
GRID = Tariff("Grid", 0.1, (Period(WEEKDAYS, time(6), time(12), 0.3),))


def planned(tariff=GRID):
    tariffs = (tariff, Tariff("Gas", 0.05)) if tariff else ()
    oven = furnace(power_kw=100, tariff=tariff and tariff.name)
    shop = settings(oven, tariffs=tariffs, shop=Shop(currency="EUR"), horizon_days=2)
    return project([line("A", 3000, hold_h=2, days=1), line("B", 1000, hold_h=2)], shop, ("F1", {"A": 1, "B": 1}))


def test_the_totals_and_the_panel_show_money_only_with_a_tariff(open_window):
    for made, shown in ((planned(), True), (planned(None), False)):
        window = open_window(made)
        window.document.select([1])
        assert window.totals.text().endswith("60.00 EUR estimated") == shown
        assert ("Energy: about 60.00 EUR · 15.00 EUR/t" in window.findChild(ChargeView).weights.text()) == shown


def test_a_sum_with_no_currency_is_called_a_bill(open_window):
    made = planned()
    window = open_window(replace(made, settings=replace(made.settings, shop=Shop())))
    assert window.totals.text().endswith("60.00 estimated bill")


def test_the_panel_says_that_a_charge_waits_for_cheap_hours(open_window):
    made, late = planned(), START + 6 * HOUR
    waiting = replace(made.charges[0], loaded=late, start=late, timer=late, end=late + 2 * HOUR)
    window = open_window(replace(made, charges=(waiting,)))
    window.document.select([1])
    assert "It waits for cheap hours" in window.findChild(ChargeView).facts.text()


def test_dear_hours_are_shaded_and_a_drag_tells_the_change(qtbot, open_document):
    page = on_screen(qtbot, TimetablePage(open_document(planned())))
    picture = page.surface.grab().toImage()
    dear, cheap, night = (picture.pixelColor(page.point_of_time("F1", START + n * HOUR)) for n in (4.5, 8.5, 20.5))
    assert dear != cheap == night
    assert page.key.isVisible()
    assert page.surface.explain(QPointF(page.point_of_time("F1", START + 4.5 * HOUR))).endswith("A kWh costs 0.3 EUR.")
    pick_up(page, page.point_of_charge(1))
    point = carry_to(page, page.point_of_time("F1", START + 9 * HOUR))
    assert "About 40.00 EUR less for energy" in feedback(page.surface.drag.verdict()).headline
    put_down(page, point)
    assert not on_screen(qtbot, TimetablePage(open_document(planned(Tariff("Flat", 0.2))))).key.isVisible()


@pytest.mark.parametrize(("hours", "told"), [(1, True), (2, False)])
def test_the_banner_tells_when_dated_prices_end_before_the_plan(open_window, hours, told):
    window = open_window(planned(replace(GRID, prices=(DatedPrice(START, START + hours * HOUR, 0.2),))))
    assert (window.banner.notices[0].command == "tariffs") == told


def test_the_exports_share_the_bill_by_weight_in_columns_that_come_last(tmp_path):
    tables = []
    for made in (planned(None), planned()):
        write_csv(tmp_path / "plan.csv", made)
        tables.append(list(csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())))
    added = (["energy_money", "currency"], ["45.0", "EUR"], ["15.0", "EUR"])
    assert tables[1] == [row + more for row, more in zip(tables[0], added, strict=True)]
    write_workbook(tmp_path / "plan.xlsx", planned())
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    last = {name: [row[-1] for row in book[name].values][1:] for name in ("Charges", "Loads", "Energy by order")}
    assert last == {"Charges": [60], "Loads": [45, 15], "Energy by order": [45, 15]}
    assert ("Energy bill, estimated (EUR/t)", 15, 15) in book["Summary"].values


def test_the_report_gives_what_timing_saved_and_what_finished_charges_cost(qtbot, open_document):
    made, late = planned(), START + 6 * HOUR
    timed = replace(made, charges=(replace(made.charges[0], start=late, timer=late, end=late + 2 * HOUR),))
    qtbot.addWidget(dialog := ReportDialog(open_document(timed), None))
    assert dialog.bill_views[0].chapter.table.rows[0][4:] == ("20.00 EUR", "5.00 EUR/t", "60.00 EUR", "40.00 EUR")
    released = release(timed, [1])
    done = record_results(released, as_planned(released, 1))
    done = replace(done, settings=replace(done.settings, tariffs=(Tariff("Grid", 9),)))
    qtbot.addWidget(dialog := ReportDialog(open_document(done), None))
    assert {"20 EUR", "5.00 EUR/t"} <= set(dialog.done_view.chapter.table.rows[0])
    assert dialog.bill_views[1].chapter.table.rows[0] == ("A", "", "", "15.00 EUR", "–", "15.00 EUR")


@pytest.mark.parametrize("wait", ["timer", "drag", "pin"])
def test_what_timing_saved_stays_through_release_results_saving_and_a_new_tariff(qtbot, open_document, tmp_path, wait):
    made, late = planned(), START + 6 * HOUR
    how = {"timer": {"timer": late}, "drag": {"loaded": late, "not_before": late}, "pin": {"state": "pinned"}}[wait]
    timed = replace(made, charges=(replace(made.charges[0], start=late, end=late + 2 * HOUR, **how),))
    write_project(tmp_path / "a.htcp", release(timed, [1]))
    released = read_project(tmp_path / "a.htcp")
    for one in (timed, released):
        qtbot.addWidget(dialog := ReportDialog(open_document(one), None))
        assert dialog.bill_views[0].chapter.table.rows[0][-2:] == ("60.00 EUR", "40.00 EUR")
    write_workbook(tmp_path / "plan.xlsx", released)
    assert ("Saved by timing", 40, 40) in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values
    record = as_planned(released, 1)
    done = record_results(released, replace(record, charge=replace(record.charge, end=late + 3 * HOUR)))
    done = replace(done, settings=replace(done.settings, tariffs=(Tariff("Grid", 9),)))
    qtbot.addWidget(dialog := ReportDialog(open_document(done), None))
    table = dialog.done_view.chapter.table
    assert table.rows[0][table.columns.index("Saved by timing")] == "40 EUR"
    assert dialog.done_view.chapter.on_paper[1].rows == [("F1", "30 EUR", "7.50 EUR/t", "40 EUR")]
    write_period(tmp_path / "report.xlsx", done, START.date(), START.date())
    headings, figures = openpyxl.load_workbook(tmp_path / "report.xlsx")["Work done"].values
    assert (headings[-3], figures[-3:]) == ("Energy bill, estimated (EUR)", (30, 7.5, 40))


def test_what_if_tries_another_tariff(open_document, answer):
    def ask(dialog):
        dialog.other_tariff.click()
        press("Compare")(dialog)

    def look(dialog):
        wait_until(dialog.take.isEnabled)
        assert ["Energy bill", "60 EUR", "10 EUR"] in [row[:3] for row in dialog.figures.texts()]
        dialog.reject()

    answer(ask)
    answer(look)
    what_if(open_document(planned()), None)
