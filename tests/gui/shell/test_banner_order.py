from datetime import timedelta

from htcp_engine.model.row import Unread
from htcp_engine.project.execution.lifecycle import mark_printed, mark_started, release
from htcp_engine.project.orders.row_edits import with_cells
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
