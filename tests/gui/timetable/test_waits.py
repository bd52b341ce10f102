from datetime import timedelta

import pytest
from PySide6.QtCore import QPointF

from htcp_engine.model.settings import Cost, Equipment
from htcp_gui.sheets.wording import wording
from htcp_gui.timetable import TimetablePage
from tests.gui.board.dragging import click
from tests.gui.board.shop import on_screen, small_shop
from tests.makers import START, furnace, line, project, settings

HOUR = timedelta(hours=1)


@pytest.fixture
def page(qtbot, open_document):
    """A is out after 2 h, and B waits 6 h for F1 to cool. C waits for the tank."""
    furnaces = furnace("F1", idle_cooling_c_per_h=100), furnace("F2")
    shop = settings(*furnaces, equipment=(Equipment("Water tank", ("F1", "F2"), 3),), cost=Cost(test_lot=1))
    lines = [line("A"), line("B", load_max_c=300, heat_no="H7"), line("C")]
    planned = project(lines, shop, ("F1", {"A": 1}), ("F1", {"B": 1}), ("F2", {"C": 1}))
    return on_screen(qtbot, TimetablePage(open_document(planned)))


def test_the_wait_to_cool_is_drawn_and_explained(page):
    cooling, idle = (page.point_of_time(name, START + 7 * HOUR) for name in ("F1", "F2"))
    picture = page.surface.grab().toImage()
    cooling.setY(cooling.y() + 30)
    assert picture.pixelColor(cooling) != picture.pixelColor(idle)
    assert page.surface.explain(QPointF(cooling)).startswith("F1 cools from 900 °C to 300 °C for Draft 3.")


def test_the_tank_has_a_lane_that_leads_to_its_charges(page):
    chart = page.surface
    point = chart.reveal(chart.bar_of_busy(chart.waits.busy[1])).center()
    assert chart.explain(point).startswith("Water tank: Draft 2 comes out of F2")
    click(page, point.toPoint())
    assert tuple(page.document.selected_charges) == (3,)
    assert chart.explain(QPointF(page.point_of_charge(3))).endswith("while Water tank is needed for Draft 1.")


def test_the_sheet_gives_the_limit_and_the_test_bars(page):
    assert wording(page.document.state, 2).instructions == (
        "Load below 300 °C: check the furnace's temperature first.",
        "Test bars go in for heat H7.",
    )
    assert wording(page.document.state, 3).instructions == ()


def test_a_shop_with_none_of_it_sees_none(qtbot, open_document):
    chart = on_screen(qtbot, TimetablePage(open_document(small_shop()))).surface
    assert (chart.equipment_lanes, chart.waits.busy, chart.waits.cool_downs) == ({}, [], [])
