import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest

from htcp_engine.project.execution import lifecycle
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.orders.row_edits import with_cells
from htcp_gui.charge_panel import ChargePanel
from tests.gui.board.shop import FIRST, SECOND, charge, on_screen, small_shop
from tests.gui.hands import press, wait_until
from tests.makers import START, line

AGAIN = "Work out set point and times again"


@pytest.fixture
def document(open_document):
    return open_document(small_shop(line("<b>H</b>", days=1, on_hold=True)))


@pytest.fixture
def panel(qtbot, document):
    document.select([FIRST])
    return on_screen(qtbot, ChargePanel(document), 290)


def type_set_point(panel, text):
    edit = panel.charge.set_point.edit
    edit.selectAll()
    QTest.keyClicks(edit, text)
    QTest.keyClick(edit, Qt.Key.Key_Return)


def test_it_shows_the_selected_charge(panel):
    view = panel.charge
    assert (view.title.text(), view.facts.text()) == ("Draft 1", "F1\nMon 4 Jan 06:00 – 08:00")
    assert (view.set_point.edit.text(), view.set_point.band.text()) == ("900", "Its lines allow 860–950 °C.")
    assert view.lines.texts() == [["A", "4", "900 °C", "7 Jan"], ["B", "1", "910 °C", "8 Jan"]]


def test_with_no_charge_or_several_it_says_what_is_selected(panel, document):
    document.select([FIRST, SECOND])
    assert (panel.charge.isVisible(), panel.summary.text()) == (False, "2 charges selected, with 6.0 t in all.")
    document.select()
    assert panel.summary.text().startswith("Click a charge")
    assert not panel.buttons.shown


def test_a_set_point_within_the_range_is_taken_and_can_be_made_automatic_again(panel, document):
    type_set_point(panel, "925")
    assert (charge(document, FIRST).set_point_c, charge(document, FIRST).typed) == (925, True)
    panel.charge.set_point.automatic.click()
    assert (charge(document, FIRST).set_point_c, charge(document, FIRST).typed) == (900, False)


@pytest.mark.parametrize(("typed", "said"), [("990", "The set point, 990 °C, is outside 860–950 °C."), ("hot", "hot")])
def test_any_other_is_refused_where_it_was_typed(panel, document, typed, said):
    type_set_point(panel, typed)
    assert said in panel.charge.set_point.refusal.text()
    assert (panel.charge.set_point.edit.text(), document.modified) == ("900", False)


def test_clicking_a_line_selects_it_and_tells_about_it(panel, document):
    lines = panel.charge.lines
    QTest.mouseClick(lines.viewport(), Qt.MouseButton.LeftButton, pos=lines.visualItemRect(lines.item(1, 0)).center())
    assert (document.selected_charges, document.selected_lines) == ((FIRST,), ("B",))
    assert panel.line_facts.text().startswith("Valve body\n1 × 1,000 kg · due Fri 8 Jan")


def test_a_waiting_line_has_its_reason_and_its_name_stays_text(panel, document):
    document.select(lines=["<b>H</b>"])
    assert panel.line_facts.text().endswith("1 piece waiting. It is on hold.")
    assert (panel.line_name.text(), panel.line_name.textFormat()) == ("<b>H</b>", Qt.TextFormat.PlainText)
    assert list(panel.line_buttons.shown) == ["Where can it go?", "Take off hold"]  # on hold, it is not late


def test_a_late_line_can_be_asked_why(panel, document):
    document.edit("End the hold", lambda old: with_cells(old, {len(old.rows) - 1: {"on_hold": None}}))
    document.select(lines=["<b>H</b>"])
    assert list(panel.line_buttons.shown) == ["Where can it go?", "Why is it late?", "Put on hold"]


def test_the_buttons_are_those_that_apply_now(panel, document):
    release = QAction("&Release", panel, enabled=False)
    release.triggered.connect(lambda: document.edit("Release", lambda old: lifecycle.release(old, [FIRST])))
    panel.addAction(release)
    panel.buttons.shown["Pin"].click()
    assert list(panel.buttons.shown) == ["Unpin", "Top up…"]
    release.setEnabled(True)
    wait_until(lambda: "Release" in panel.buttons.shown)
    panel.buttons.shown["Release"].click()
    assert (panel.charge.title.text(), "Unpin" in panel.buttons.shown) == ("Charge 1 · Released", False)


def test_a_running_charge_cannot_be_changed(panel, document):
    document.edit("Start", lambda old: lifecycle.mark_started(lifecycle.release(old, [FIRST]), FIRST, START))
    assert (panel.buttons.shown, panel.charge.set_point.edit.isEnabled()) == ({}, False)


def test_a_released_charge_whose_lines_changed_is_flagged_and_can_be_worked_out_again(panel, document, answer):
    document.edit("Release", lambda old: lifecycle.release(old, [FIRST]))
    assert AGAIN not in panel.buttons.shown
    rows = [row.with_cell("hold_h", 5) if row.id == "B" else row for row in document.project.rows]
    document.edit("Type", lambda old: with_rows(old, rows))
    assert panel.charge.remarks.texts() == ["It runs for 2 h, but its programme takes 5 h."]
    answer(press("Change it"))
    panel.buttons.shown[AGAIN].click()
    assert (panel.charge.remarks.texts(), AGAIN in panel.buttons.shown) == ([], False)
    assert charge(document, SECOND).loaded == charge(document, FIRST).end == START.replace(hour=11)


def test_the_last_of_many_buttons_go_into_a_menu(panel, document):
    panel.addActions([QAction(text, panel) for text in "ABCD"])
    wait_until(lambda: list(panel.buttons.shown) == [*"ABCD", "More…"])
    panel.buttons.shown["More…"].click()
    panel.buttons.more.actions()[0].trigger()
    panel.buttons.more.close()
    assert charge(document, FIRST).state == "pinned"
