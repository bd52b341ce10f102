from datetime import timedelta

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from htcp_gui.plan_view import commands
from htcp_gui.widgets.moment_edit import MomentEdit
from tests.added import ordered
from tests.gui.board.shop import FIRST, QUENCH, SECOND, charge, held, small_shop
from tests.gui.hands import press, wait_until
from tests.makers import START, line


def test_a_mixed_selection_is_pinned_and_then_unpinned(document):
    document.select([FIRST])
    commands.toggle_pin(document, None)
    document.select([FIRST, SECOND])
    commands.toggle_pin(document, None)
    assert [charge(document, key).state for key in (FIRST, SECOND, QUENCH)] == ["pinned", "pinned", "draft"]
    commands.toggle_pin(document, None)
    assert {one.state for one in document.project.charges} == {"draft"}


def test_topping_up_shows_what_it_would_add_and_can_be_cancelled(document, answer):
    said = []
    document.select([SECOND])
    answer(press("Cancel", said))
    commands.top_up(document, None)
    assert "W:  2 × 400 kg" in said[0] and "from 60 % to 92 % full" in said[0]
    assert not document.modified


def test_a_charge_that_nothing_can_top_up_says_so(document, answer):
    said = []
    document.select([QUENCH])
    answer(press("OK", said))
    commands.top_up(document, None)
    assert said == ["Nothing that waits has the same treatment, family and cooling as Draft 2."]


def test_the_places_are_ranked_and_the_best_is_one_key_away(document, answer):
    def look(dialog):
        wait_until(lambda: not dialog.backlog.busy)
        assert [row[0] for row in dialog.listing.texts()] == ["Draft 1", "Draft 3", "New charge", "New charge"]
        dialog.show_all.click()
        assert dialog.listing.texts()[-1][::4] == ["Draft 2", "W needs air cooling, not water."]
        QTest.keyClick(dialog.listing, Qt.Key.Key_Return)

    document.select(lines=["W"])
    answer(look)
    commands.where_can_this_go(document, None)
    assert held(document, FIRST) == {"A": 4, "B": 1, "W": 2}


def test_the_places_are_for_as_many_pieces_as_are_asked_for(document, answer):
    def one_piece(dialog):
        dialog.pieces.setValue(1)
        wait_until(lambda: not dialog.backlog.busy)
        press("Move there")(dialog)

    document.select(lines=["X"])
    answer(one_piece)
    commands.where_can_this_go(document, None)
    assert document.state.report.waiting["X"] == 4


def test_why_late_explains_the_selected_line_that_is_late(open_document, answer):
    document, said = open_document(small_shop(line("H", 9000, days=1))), []
    document.select(lines=["A", "H"])
    answer(press("OK", said))
    commands.why_late(document, None)
    assert said[0].startswith("H is due Tue 5 Jan") and "Too heavy" in said[0]


def test_a_charge_is_moved_to_a_typed_time(document, answer):
    def tomorrow(dialog):
        dialog.findChild(MomentEdit).set_moment(START + timedelta(days=1))
        press("OK")(dialog)

    document.select([SECOND])
    answer(tomorrow)
    commands.move_to_time(document, None)
    assert charge(document, SECOND).loaded == START + timedelta(days=1)


def fill_in(dialog, **typed):
    for name, text in typed.items():
        dialog.fields[name].clear()
        QTest.keyClicks(dialog.fields[name], text)
    press("Work it out")(dialog)


def test_a_new_order_gets_a_date_and_can_be_added_as_it_was_worked_out(document, answer):
    def ask(dialog):
        fill_in(dialog, weight_kg="heavy")
        assert dialog.remark.text().startswith("Piece weight:")
        fill_in(dialog, weight_kg="0.9 t", temperature_c="900", cooling="air")
        wait_until(lambda: dialog.quote is not None)
        assert dialog.remark.text().startswith("It could be out of its last furnace on Mon 4 Jan 08:00.")
        assert not document.modified
        press("Add it to the plan")(dialog)

    answer(ask)
    commands.when_could_it_ship(document, None)
    assert held(document, FIRST) == {"A": 4, "B": 1, "New 1": 1}


def test_a_new_order_that_no_furnace_takes_is_told_why(document, answer):
    def ask(dialog):
        fill_in(dialog, weight_kg="6000", temperature_c="900", cooling="air")
        wait_until(lambda: dialog.remark.text().startswith("No furnace can take it."))
        press("Close")(dialog)

    answer(ask)
    commands.when_could_it_ship(document, None)
    assert not document.modified


def test_a_new_order_takes_the_recipe_of_its_treatment_code(open_document, answer):
    def ask(dialog):
        assert dialog.fields["treatment_code"].isVisible()
        fill_in(dialog, grade="4140", treatment_code="sr", weight_kg="300")
        wait_until(lambda: dialog.quote is not None, seconds=60)
        press("Add it to the plan")(dialog)

    document = open_document(ordered())
    answer(ask)
    commands.when_could_it_ship(document, None)
    assert document.state.book.lines["New 1"].temperature_c == 550
