"""Order numbers are shown whole, and the panel's figures say what they are."""

import pytest
from PySide6.QtGui import QFontMetricsF
from PySide6.QtWidgets import QApplication

from htcp_engine.project.orders.row_edits import with_cells
from htcp_gui.importing import import_orders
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


def test_the_import_shows_a_long_one_whole_beside_its_fault_however_far_down(window, answer, tmp_path):
    rows = [f"N{number},10,900,air,900,900" for number in range(300)]
    rows.insert(201, f"{WAITING}X,heavy,900,air,,")
    (path := tmp_path / "orders.csv").write_text(
        "\n".join(["Order,Weight,Temperature,Cooling,Min °C,Max °C", *rows]), "utf-8"
    )

    def look(dialog):
        grid = dialog.file_page.lines
        grid.scrollTo(grid.model().index(202, 0))
        assert grid.columnWidth(0) > grid.fontMetrics().horizontalAdvance(WAITING) + grid.fontMetrics().height()
        assert "900" in grid.texts()[1]  # not 900 (900–900)
        dialog.reject()

    answer(look)
    import_orders(window.document, window, path)


def test_beside_the_timetable_the_panel_lists_the_lines_above_the_hearth(window):
    charge = window.panel.charge
    for page, first in (("timetable", True), ("board", False)):
        window.show_page(page)
        assert (charge.layout().indexOf(charge.lines) < charge.layout().indexOf(charge.hearth)) == first
