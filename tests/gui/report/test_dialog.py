from datetime import timedelta

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QDate
from PySide6.QtWidgets import QWidget

from htcp_engine.model.settings import Shop
from htcp_gui.report.commands import show_report
from htcp_gui.report.dialog import ReportDialog
from htcp_gui.report.view import ChartView
from htcp_gui.widgets.tables import Listing
from tests.gui.hands import pick, press
from tests.gui.paper import first_page_image, missing, page_texts
from tests.makers import START, furnace, line, project, settings
from tests.records import record

FRIDAY = START - timedelta(3)
HISTORY = (
    record(FRIDAY - timedelta(60)),
    record(FRIDAY, passed=36, retreat=3, scrapped=1, due=START),
    record(FRIDAY, "<b>Old</b>", passed=12, due=FRIDAY - timedelta(1)),
)


def shop(history=HISTORY, **keys):
    made = settings(furnace(), horizon_days=1, shop=Shop(**keys))
    return replace(project([line("A", 3000), line("B", 500)], made, ("F1", {"A": 1})), history=history)


@pytest.fixture
def report(open_document, qtbot):
    parent = QWidget()
    qtbot.addWidget(parent)

    def show(made):
        dialog = ReportDialog(open_document(made), parent)
        dialog.show()
        return dialog

    return show


def headlines(view):
    return {one.chart.title: one.chart.headline for one in view.widget().findChildren(ChartView)}


def table(view):
    return view.widget().findChild(Listing).texts()


def test_it_opens_on_the_last_four_weeks_with_a_chart_for_each_figure(report):
    view = report(shop()).done_view
    assert headlines(view) == {
        "Charges": "2",
        "Tonnes": "5.2",
        "Fill": "52 %",
        "kWh a tonne": "154",
        "On time": "75 %",
        "Re-treated": "5.8 %",
    }
    assert [row[:3] for row in table(view)] == [
        ["<b>Old</b>", "1", "1.2"],
        ["F1", "1", "4.0"],
        ["All furnaces", "2", "5.2"],
    ]


def test_the_period_and_the_furnace_can_be_chosen(report, qtbot):
    dialog = report(shop())
    qtbot.keyClicks(dialog.period, "All")
    assert headlines(dialog.done_view)["Charges"] == "3"
    dialog.furnace.setCurrentText("F1")
    assert headlines(dialog.done_view)["Charges"] == "2"
    dialog.first.setDate(QDate(2027, 1, 1))
    assert (headlines(dialog.done_view)["Charges"], dialog.period.currentIndex()) == ("1", -1)


def test_days_in_the_wrong_order_mean_the_same_period(report):
    dialog = report(shop())
    dialog.first.setDate(QDate(2027, 2, 1))
    dialog.last.setDate(QDate(2026, 1, 1))
    assert headlines(dialog.done_view)["Charges"] == "3"


def test_a_period_with_no_results_says_where_there_are_some(report, qtbot):
    dialog = report(shop())
    qtbot.keyClicks(dialog.period, "This w")
    assert "results from Mon 2 Nov 2026 to Fri 1 Jan 2027" in dialog.done_view.chapter.note


def test_with_no_history_it_says_how_to_get_some_and_still_has_the_coming_load(report):
    dialog = report(shop(history=()))
    assert "Done, all as planned" in dialog.done_view.chapter.note
    assert table(dialog.coming_view) == [["F1", "1", "3.0 t", "60 %", "2", "24", "8 %", "0.5 t"]]
    assert headlines(dialog.coming_view) == {"F1": "8 % booked"}


def test_an_empty_project_has_a_report_that_says_to_plan(report):
    assert "press Plan" in report(project([])).coming_view.chapter.note


def test_it_follows_the_shops_units(report):
    figures = headlines(report(shop(units="imperial")).done_view)
    assert (figures["US tons"], figures["kWh a US ton"]) == ("5.7", "140")


def test_it_prints_both_parts_without_colour(open_document, answer, tmp_path):
    answer(lambda dialog: (press("Print…")(dialog), dialog.reject()))
    answer(lambda dialog: (dialog.destination.setCurrentText("PDF file"), press("Save PDF…")(dialog)))
    answer(pick(tmp_path / "report.pdf"))
    show_report(open_document(shop()), None)
    text = " ".join(page_texts(tmp_path / "report.pdf"))
    wanted = ["Tue 8 Dec 2026 to Mon 4 Jan 2027", "<b>Old</b> 1 1.2 24 %", "Re-treated 5.8 %", "F1 8 % booked"]
    assert missing(text, *wanted) == []
    assert first_page_image(tmp_path / "report.pdf", 40).allGray()
