import subprocess
from datetime import date

import pytest
from openpyxl import load_workbook
from PySide6.QtTest import QTest

from htcp_engine.model.settings import Cost
from htcp_gui.plan_view.commands import when_could_it_ship
from htcp_gui.status import StatusPage
from htcp_gui.status.model import COLUMNS
from tests.gui.hands import pick, press, wait_until
from tests.makers import START, line, project, settings


def shop(more=()):
    acme = {"customer": "Acme & Co", "due": START}
    lines = [
        line("A/1", treatment="harden", **acme),
        line("A/2", temperature_c=600, after="A/1", **acme),
        line("=B", customer="ACME & CO", due=date(2027, 1, 20)),
        line("Secret", customer="Bolt", due=date(2027, 1, 10)),
    ]
    return project([*lines, *more], settings(horizon_days=2), ("F1", {"A/1": 1}), ("F1", {"A/2": 1}))


@pytest.fixture
def page(open_document, qtbot):
    page = StatusPage(open_document(shop()))
    qtbot.addWidget(page)
    page.show()
    return page


def column(page, heading):
    place = [one.heading for one in COLUMNS].index(heading)
    return [page.model.index(row, place).data() for row in range(page.model.rowCount())]


def test_each_order_has_one_row_and_an_estimate_is_marked(page):
    assert column(page, "Order") == ["A", "Secret", "=B"]
    assert column(page, "Out of the furnace") == ["Mon 4 Jan 10:00", *["Wed 6 Jan (estimate)"] * 2]
    assert page.found.text() == "3 orders · 1 late"
    page.table.selectRow(0)
    assert [row[0] for row in page.route.texts()] == ["A/1", "A/2"]
    QTest.keyClicks(page.search, "secr")
    assert column(page, "Order") == ["Secret"]


def test_a_customer_is_sent_only_their_own_orders(page, answer, tmp_path):
    page.customer.setCurrentText("Acme & Co")
    answer(pick(tmp_path / "list.xlsx"))
    page.export_list.trigger()
    cells = [cell for sheet in load_workbook(tmp_path / "list.xlsx") for row in sheet for cell in row if cell.value]
    assert all(cell.data_type != "f" for cell in cells)

    def save(dialog):
        dialog.destination.setCurrentText("PDF file")
        answer(pick(tmp_path / "list.pdf"))
        dialog.send()

    answer(save)
    page.print_list.trigger()
    printed = subprocess.run(["pdftotext", tmp_path / "list.pdf", "-"], capture_output=True, text=True, check=True)
    for text in (" ".join(str(cell.value) for cell in cells), printed.stdout):
        assert all(word in text for word in ("Order status for Acme & Co", "=B", "Estimate"))
        assert not any(word in text for word in ("Secret", "Bolt", "F1", "overdue"))


def test_a_large_book_is_worked_out_only_once_it_shows_and_never_sent_stale(open_document, qtbot):
    document = open_document(shop())
    page = StatusPage(document)
    qtbot.addWidget(page)
    document.load(shop([line(f"W{number}") for number in range(1600)]))
    assert not page.model.statuses
    page.show()
    wait_until(lambda: page.model.rowCount() == 1603)
    document.load(shop([line(f"W{number}") for number in range(1700)]))
    assert not page.export_list.isEnabled()
    document.load(shop([line(f"W{number}") for number in range(1800)]))
    wait_until(page.export_list.isEnabled)
    assert page.model.rowCount() == 1803


def test_the_totals_count_a_late_route_once(open_window):
    assert " 1 late " in open_window(shop()).totals.text()


def test_a_rush_order_is_added_with_those_that_give_way(open_document, answer):
    rules = settings(horizon_days=2, cost=Cost(late_per_day=5, late_line=10, left_due=50))
    document = open_document(project([line("A", 5000, hold_h=12, customer="Acme", days=0)], rules, ("F1", {"A": 1})))

    def ask(dialog):
        for name, text in {
            "weight_kg": "4000",
            "temperature_c": "900",
            "cooling": "air",
            "due": "2027-01-04 09:00",
        }.items():
            QTest.keyClicks(dialog.fields[name], text)
        press("Work it out")(dialog)
        wait_until(lambda: dialog.way is not None)
        assert [(row[0], row[1], row[5]) for row in dialog.later.texts()] == [("A", "Acme", "2 h")]
        press("Add it, and let these give way")(dialog)

    answer(ask)
    when_could_it_ship(document, None)
    assert [charge.pieces[0].id for charge in document.project.charges] == ["New 1", "A"]


def test_long_words_wrap_so_that_no_column_is_out_of_sight(page):
    wordy = {"customer": "Acme Valves and Pumps of the North " * 3, "part": "Bearing housing, left hand " * 3}
    page.document.load(shop([line("Held", on_hold=True, due=START, **wordy)]))
    page.resize(1200, 500)
    wait_until(lambda: page.model.rowCount() == 4)
    assert page.table.horizontalHeader().length() <= page.table.viewport().width()
    heights = dict(zip(column(page, "Order"), map(page.table.rowHeight, range(4)), strict=True))
    assert heights["Held"] > heights["=B"]
