from datetime import timedelta

from msgspec.structs import replace

from htcp_gui.timetable import TimetablePage
from tests.gui.board.dragging import click
from tests.gui.board.shop import on_screen
from tests.makers import line, project


def test_a_bar_that_lies_within_another_can_be_seen_and_clicked(qtbot, open_document):
    made = project([line(name) for name in "ABC"], None, *(("F1", {name: 1}) for name in "ABC"))
    first, second, third = made.charges
    second = replace(second, loaded=first.loaded, start=first.start, end=first.end + timedelta(hours=1))
    document = open_document(replace(made, charges=(first, second, third)))
    page = on_screen(qtbot, TimetablePage(document))
    bars = [page.surface.bar_of(charge) for charge in document.project.charges]
    assert not bars[0].intersects(bars[1])
    assert bars[2].height() > bars[0].height() + bars[1].height()
    for key in (1, 2):
        click(page, page.point_of_charge(key))
        assert document.selected_charges == (key,)
