"""Order numbers are shown whole, and the panel's figures say what they are."""

import pytest
from PySide6.QtGui import QFontMetricsF
from PySide6.QtWidgets import QApplication

from htcp_engine.project.orders.row_edits import with_cells
from htcp_gui.widgets.tables import padded
from tests.makers import furnace, line, project, settings

PLANNED, WAITING = "SO-2027-0048100-0010/1", "SO-2027-0048100-0010-SPARE-PARTS-0020/1"


@pytest.fixture
def window(open_window):
    lines = [line(PLANNED, days=1), line("B", 1000, 910), *(line(f"W{n}") for n in range(401)), line(WAITING, days=0)]
    shop = settings(*(furnace(f"F{n}") for n in range(1, 5)))
    window = open_window(project(lines, shop, ("F1", {PLANNED: 1, "B": 1})))
    window.document.select([1])
    QApplication.processEvents()
    return window


def test_the_board_cuts_none(window, monkeypatch):
    cut = []
    monkeypatch.setattr(QFontMetricsF, "elidedText", lambda _, text, *rest: cut.append(text) or "")
    assert window.board.surface.waiting.lines[0] == WAITING
    window.board.grab()
    assert not {PLANNED, WAITING}.intersection(cut)


def test_the_tables_have_room_for_the_longest(window):
    lines = window.panel.charge.lines
    width = lines.fontMetrics().horizontalAdvance
    assert lines.columnWidth(0) > width(padded(PLANNED))
    for name in ("orders", "status"):
        window.show_page(name)
        assert window.pages[name].table.columnWidth(0) > width(WAITING)


def test_the_panel_heads_temperatures_as_such_and_gives_no_range_of_one_value(window):
    charge = window.panel.charge
    assert charge.lines.horizontalHeaderItem(2).text().strip() == "Temp."
    exact = {"temperature_c": 900, "temperature_min_c": 900, "temperature_max_c": 900}
    window.document.edit("Type", lambda old: with_cells(old, {0: exact}))
    assert charge.set_point.band.text() == "Its lines allow 900 °C."
