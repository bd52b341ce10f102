import pytest

from htcp_gui.board.cards import fill_figures
from tests.gui.board.dragging import drag_line
from tests.gui.board.shop import FIRST, heard, held
from tests.makers import furnace, line, project, settings


@pytest.fixture
def document(open_document):
    size = {"length_mm": 1500, "width_mm": 1000, "height_mm": 500}
    lines = line("A", 500, **size), line("Heavy", 4500, **size), line("W", 100, **size)
    return open_document(
        project(lines, settings(furnace(hearth_mm=(2000, 1000, 900))), ("F1", {"A": 1}), ("F1", {"Heavy": 1}))
    )


def test_a_drop_that_the_weight_allows_is_refused_for_want_of_floor(board, document):
    said = heard(document.notice)
    drag_line(board, "W", None, FIRST)
    assert "not fit the hearth" in said[-1]
    assert held(document, FIRST) == {"A": 1}


def test_a_card_shows_whichever_is_fuller(document):
    figures = [fill_figures(load, document.units) for load in document.state.report.loads]
    assert figures == ["500 kg · floor 75 %", "4,500 / 5,000 kg"]
