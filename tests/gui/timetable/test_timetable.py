from datetime import time, timedelta

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest

from htcp_engine.model.settings import WEEKDAYS, Downtime, Shift
from htcp_engine.project.execution import lifecycle, results
from htcp_gui.timetable import TimetablePage
from htcp_gui.widgets.theme import LIGHT
from tests.gui.board.dragging import CTRL, SHIFT, carry_to, choose, click, drag, keys, pick_up, put_down, right_click
from tests.gui.board.shop import FIRST, QUENCH, SECOND, charge, heard, on_screen, small_shop
from tests.gui.hands import press, wait_until
from tests.makers import START, furnace, line, project, settings

HOUR = timedelta(hours=1)


@pytest.fixture
def document(open_document):
    return open_document(small_shop())


@pytest.fixture
def page(qtbot, document):
    return on_screen(qtbot, TimetablePage(document))


def drag_to(page, key, furnace, hours):
    """Each charge here runs for two hours, and is held by its middle."""
    drag(page, page.point_of_charge(key), lambda: page.point_of_time(furnace, START + (hours + 1) * HOUR))


def colour_at(page, furnace, moment):
    return page.surface.grab().toImage().pixelColor(page.point_of_time(furnace, moment)).name()


def test_a_charge_is_dragged_to_another_time(page, document):
    drag_to(page, SECOND, "F1", 10)
    assert charge(document, SECOND).loaded == START + 10 * HOUR
    document.undo_stack.undo()
    assert charge(document, SECOND).loaded == START + 2 * HOUR


def test_a_charge_is_dragged_to_another_furnace(page, document):
    drag_to(page, SECOND, "F2", 5)
    assert (charge(document, SECOND).furnace, charge(document, SECOND).loaded) == ("F2", START + 5 * HOUR)


def test_a_draft_dropped_on_another_changes_places_with_it(page, document):
    drag_to(page, FIRST, "F1", 2.5)
    assert [charge(document, key).loaded for key in (SECOND, FIRST)] == [START, START + 2 * HOUR]


def test_a_lane_that_cannot_take_it_says_why_and_refuses_the_drop(page, document):
    said = heard(document.notice)
    pick_up(page, page.point_of_charge(QUENCH))
    point = carry_to(page, page.point_of_time("F1", START + 9 * HOUR))
    assert page.surface.drag.unsuited["F1"].text == "F1 has no water cooling."
    page.grab()
    put_down(page, point)
    assert (said, document.modified) == (["Not moved. F1 has no water cooling."], False)


def test_a_drag_tells_of_an_order_that_it_would_make_late_and_escape_ends_it(page, document):
    pick_up(page, page.point_of_charge(FIRST))
    point = carry_to(page, page.point_of_time("F1", START + 100 * HOUR))
    assert [flag.text for flag in page.surface.drag.verdict().flags] == ["A becomes late."]
    page.grab()
    keys(page, "Escape")
    put_down(page, point)
    assert not document.modified


def test_a_slip_of_the_hand_moves_nothing(page, document):
    origin = page.point_of_charge(SECOND)
    drag(page, origin, origin + QPoint(2, 0))
    assert not document.modified


def test_the_keys_select_and_move_a_charge(page, document):
    keys(page, "Right", "Right")
    assert document.selected_charges == (SECOND,)
    keys(page, "Space", "Down", "Right", "Right")
    keys(page, "Right", modifiers=SHIFT)
    keys(page, "Right", modifiers=CTRL)
    keys(page, "Return")
    assert (charge(document, SECOND).furnace, charge(document, SECOND).loaded) == ("F2", START + 28.25 * HOUR)


def test_the_menu_brings_a_charge_back_to_the_first_gap(page, document):
    drag_to(page, SECOND, "F1", 10)
    choose(right_click(page, page.point_of_charge(SECOND))["Move to the first gap on > F1"])
    assert charge(document, SECOND).loaded == START + 2 * HOUR


def test_moving_a_released_charge_raises_its_revision_and_a_running_one_stays(page, document, answer):
    document.edit("Start", lambda old: lifecycle.mark_started(lifecycle.release(old, [FIRST, SECOND]), FIRST, START))
    drag_to(page, FIRST, "F1", 15)
    answer(press("Change it"))
    drag_to(page, SECOND, "F1", 10)
    assert charge(document, FIRST).loaded == START
    assert (charge(document, SECOND).loaded, charge(document, SECOND).revision) == (START + 10 * HOUR, 2)


def test_zoom_keeps_the_middle_where_it_is_and_the_whole_plan_fits_again(page):
    chart = page.surface

    def middle():
        return chart.scale.moment(chart.pane.shown.center().x())

    scale, before = chart.scale.pixels_per_hour, middle()
    page.buttons["+"].click()
    keys(page, "Plus")
    assert chart.scale.pixels_per_hour == pytest.approx(scale * 1.4**2)
    assert abs(middle() - before) < HOUR / 10
    page.buttons["Whole plan"].click()
    assert (chart.scale.pixels_per_hour, middle()) == (scale, before)


def test_hours_off_shift_downtime_and_now_are_drawn_and_named(page, document):
    shifts, down = (Shift(WEEKDAYS, time(6), time(22)),), (Downtime(START + 8 * HOUR, START + 12 * HOUR),)
    document.load(project([line("A")], settings(furnace(shifts=shifts, downtime=down))))
    document.now = lambda: START + 4 * HOUR
    working, stopped, night, now = (colour_at(page, "F1", START + hours * HOUR) for hours in (2, 10, 20, 4))
    assert (working, now) == (LIGHT.surface, LIGHT.accent)
    assert len({working, stopped, night}) == 3
    told = [page.surface.explain(QPointF(page.point_of_time("F1", START + hours * HOUR))) for hours in (10, 20)]
    assert told == ["Mon 4 Jan 16:00: F1 is down.", "Tue 5 Jan 02:00: nobody is on shift."]


def test_a_late_charge_is_marked(page, document):
    def top_edge():
        bar = page.surface.reveal(page.surface.bar_of(charge(document, 1)))
        return page.surface.grab().toImage().pixelColor(round(bar.center().x()), round(bar.top()) + 2).name()

    document.load(project([line("A", days=1)], None, ("F1", {"A": 1})))
    assert top_edge() != LIGHT.bad
    document.load(project([line("A", due=START + HOUR)], None, ("F1", {"A": 1})))
    assert top_edge() == LIGHT.bad
    assert "Late: A." in page.surface.explain(QPointF(page.point_of_charge(1)))


def test_finding_an_order_shows_its_whole_route_with_what_is_done_and_what_waits(page, document):
    harden = line("WO7/1", cooling="water", quantity=2)
    temper = replace(harden, id="WO7/2", cooling="air", temperature_c=600, after="WO7/1", gap_max_h=8)
    relieve = replace(temper, id="WO7/3", after="WO7/2", gap_max_h=None, on_hold=True)
    planned = project([harden, temper, relieve], None, ("F1", {"WO7/1": 2}), ("F1", {"WO7/2": 2}))
    document.load(results.done_as_planned(lifecycle.release(planned, [1]), [1]))
    page.focus_search()
    QTest.keyClicks(page.bar.search, "wo7")
    page.grab()
    assert [(row[0], row[3], row[-1]) for row in page.route.texts()] == [
        ("WO7/1", "Charge 1", "Done"),
        ("WO7/2", "Draft 2", "Gap 0 min, of 8 h allowed."),
        ("WO7/3", "Waiting", "It is on hold."),
    ]


def test_the_order_stays_selected_from_one_charge_of_its_route_to_the_next(page, document):
    lines = [line("H"), line("T", temperature_c=600, after="H"), line("Z")]
    document.load(project(lines, None, *(("F1", {name: 1}) for name in "HTZ")))
    document.select([1], ["H"])
    page.grab()
    click(page, page.point_of_charge(2))
    assert document.selected_lines == ("T",)
    click(page, page.point_of_charge(3))
    assert document.selected_lines == ()


def test_on_a_low_screen_the_lanes_have_the_room_until_a_route_is_shown(page, document):
    page.resize(page.width(), 290)
    wait_until(lambda: page.surface.geometry().bottom() == page.rect().bottom())
    document.select(lines=list(document.state.book.lines)[:1])
    assert page.route.isVisible()
