from datetime import timedelta

from htcp_engine.model.row import Unread
from htcp_engine.project.execution.lifecycle import mark_printed, mark_started, release
from htcp_engine.project.orders.row_edits import with_cells
from htcp_engine.project.planning.request import with_plan
from htcp_gui.importing import import_orders
from tests.gui.hands import wait_until
from tests.makers import START, furnace, line, project, settings


def ids(window):
    return [notice.message.id for notice in window.banner.notices]


def with_a_date_to_be_agreed(shop):
    made = project([line("A"), line("B"), line("C")], shop, ("F1", {"A": 1}), ("F1", {"B": 1}))
    return with_cells(made, {2: {"due": Unread("TBA", "It is no date.")}})


def lapsed(name):
    return furnace(name, survey_date=START.date() - timedelta(days=400), survey_valid_months=6)


def three_days_on(window):
    window.document.now = lambda: START + timedelta(days=3)
    window.banner.outdate()
    return ids(window)


def test_a_charge_that_should_be_out_goes_before_a_faulty_date_and_a_survey(open_window):
    released = release(with_a_date_to_be_agreed(settings(furnace(), lapsed("F2"))), [1])
    window = open_window(mark_started(released, 1, START))
    assert three_days_on(window) == ["todo.out", "todo.stale", "banner.faults", "survey.lapsed"]


def test_so_it_does_in_a_shop_that_keeps_no_records(open_window):
    window = open_window(mark_printed(release(with_a_date_to_be_agreed(None), [1, 2]), [1, 2]))
    assert three_days_on(window) == ["todo.done", "banner.faults"]


def test_a_faulty_date_does_not_hide_that_a_sheet_for_today_is_missing(open_window):
    window = open_window(mark_printed(release(with_a_date_to_be_agreed(None), [1]), [1]))
    assert ids(window) == ["todo.no_sheet", "banner.faults"]


def test_every_notice_can_be_reached_however_many(open_window):
    shop = settings(furnace(), *(lapsed(f"G{number}") for number in range(25)))
    banner = open_window(with_a_date_to_be_agreed(shop)).banner
    banner.others.aboutToShow.emit()
    assert (banner.more.isVisible(), banner.more.text(), len(banner.others.actions())) == (True, "25 more", 25)


def test_orders_that_came_after_the_plan_go_before_the_sheets_until_it_is_made_again(open_window, answer, tmp_path):
    window = open_window(mark_printed(release(with_a_date_to_be_agreed(None), [1]), [1]))
    export = tmp_path / "rush.csv"
    export.write_text("Order,Weight (kg),Temperature,Cooling,Temper °C\nRUSH,99000,900,water,600\n", "utf-8")
    answer(lambda dialog: (dialog.go.click(), dialog.isVisible() and dialog.go.click()))
    import_orders(window.document, window, export)
    wait_until(lambda: ids(window)[:2] == ["todo.new_orders", "todo.no_sheet"], 5)
    assert window.banner.notices[0].text == "1 new order is not in the plan yet."
    assert "Row 3 (C): " in window.banner.notices[-1].text
    window.document.edit("Plan again", lambda old: with_plan(old, old.start, old.charges))
    wait_until(lambda: ids(window) == ["todo.no_sheet", "banner.faults"], 5)


def test_a_temper_whose_time_has_passed_is_not_said_to_be_planned_too_late(open_window):
    lines = [line("H"), line("T", 1000, 600, after="H", gap_max_h=200)]
    window = open_window(release(project(lines, None, ("F1", {"H": 1}), ("F1", {"T": 1})), [1]))
    assert three_days_on(window)[0] == "deadline.missed"
    assert window.banner.notices[0].text.endswith("but is not released.")
