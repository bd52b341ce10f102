import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from htcp_engine.model.charge import Spot
from htcp_engine.project.execution.lifecycle import release
from htcp_gui.charge_panel import ChargePanel
from tests.gui.board.shop import FIRST, charge, on_screen, small_shop
from tests.gui.hands import press
from tests.makers import furnace, line, project, settings

LEFT, Key = Qt.MouseButton.LeftButton, Qt.Key
LAYOUT = (Spot("A", 1, 0, 0, 0), Spot("B", 1, 0, 1103, 0))


def loaded_hearth():
    """A is 1003 × 800 and must lie on the floor. B, 900 × 500, lies behind it."""
    lines = (
        line("A", length_mm=1003, width_mm=800, height_mm=400, floor_only=True),
        line("B", length_mm=900, width_mm=500, height_mm=300),
    )
    made = project(
        lines, settings(furnace(hearth_mm=(4000, 2000, 1500), clearance_mm=100, tiers=2)), ("F1", {"A": 1, "B": 1})
    )
    return replace(made, charges=(replace(made.charges[0], layout=LAYOUT),))


@pytest.fixture
def document(open_document):
    return open_document(loaded_hearth())


@pytest.fixture
def view(qtbot, document):
    document.select([FIRST])
    return on_screen(qtbot, ChargePanel(document), 300, 900).charge.hearth


def centre(editor, box):
    return editor.rect_of(editor.boxes[box]).center().toPoint()


def drag(editor, box, tier, x_mm, y_mm, *keys):
    """Takes a box by its middle, and brings that to a place on a tier."""
    scale = editor.scales[tier]
    goal = (scale.zone.topLeft() + QPointF(x_mm, y_mm) * scale.factor).toPoint()
    QTest.mousePress(editor, LEFT, pos=centre(editor, box))
    QTest.mouseMove(editor, goal)
    hit(editor, *keys)
    QTest.mouseRelease(editor, LEFT, pos=goal)


def hit(editor, *keys):
    for key in keys:
        QTest.keyClick(editor, key)


def spots(document):
    return document.state.report.loads[0].layout


def test_a_shop_with_no_hearth_sees_none(qtbot, open_document):
    document = open_document(small_shop())
    document.select([FIRST])
    shown = on_screen(qtbot, ChargePanel(document), 300).charge
    assert not shown.hearth.isVisible() and "Floor" not in shown.weights.text()


@pytest.mark.parametrize("y_mm", [1190, 1100, 850], ids=["near it", "too near", "on it"])
def test_a_dropped_casting_snaps_to_its_neighbour_and_is_one_step_of_undo(view, document, y_mm):
    drag(view.editor, 1, 0, 480, y_mm)
    assert spots(document) == (LAYOUT[0], Spot("B", 1, 0, 0, 900))
    assert (charge(document, FIRST).laid_by_hand, charge(document, FIRST).state) == (True, "pinned")
    document.undo_stack.undo()
    assert (spots(document), charge(document, FIRST).state, view.automatic.isVisible()) == (LAYOUT, "draft", False)


def test_it_goes_to_a_further_tier_turned_on_the_way_and_back_to_the_automatic_layout(view, document):
    drag(view.editor, 1, 1, 3900, 1900, Key.Key_R)
    assert spots(document)[1] == Spot("B", 1, 1, 3500, 1100, turned=True)
    view.automatic.click()
    assert ({spot.tier for spot in spots(document)}, charge(document, FIRST).laid_by_hand) == ({0}, False)
    assert document.undo_stack.count() == 2


def test_a_place_that_breaks_a_rule_is_refused_with_the_reason(view, document):
    drag(view.editor, 0, 1, 2000, 1000)
    assert (view.refusal.text(), document.modified) == ("Not moved. A must lie on the floor.", False)


def test_neither_a_click_nor_a_drag_that_escape_ends_changes_anything(view, document):
    QTest.mouseClick(view.editor, LEFT, pos=centre(view.editor, 1))
    drag(view.editor, 1, 0, 3000, 1500, Key.Key_Escape)
    assert (view.editor.chosen, document.modified) == (1, False)


def test_the_keys_choose_carry_and_turn(view, document):
    hit(view.editor, Key.Key_Right, Key.Key_Right, Key.Key_Space, Key.Key_Down, Key.Key_Down, Key.Key_Right)
    assert not document.modified
    hit(view.editor, Key.Key_Space)
    assert (spots(document)[1], document.undo_stack.count()) == (Spot("B", 1, 0, 1203, 200), 1)
    hit(view.editor, Key.Key_R, Key.Key_PageUp)
    assert (spots(document)[1].turned, spots(document)[1].tier, document.undo_stack.count()) == (True, 1, 3)


def test_a_released_layout_changes_only_with_a_new_revision(view, document, answer):
    document.edit("Release", lambda made: release(made, [FIRST]))
    for button, revision in (("Cancel", 1), ("Change it", 2)):
        answer(press(button))
        drag(view.editor, 1, 0, 3000, 1500)
        assert (charge(document, FIRST).revision, spots(document) == LAYOUT) == (revision, revision == 1)


def test_a_project_that_is_read_only_is_only_shown(view, document):
    document.read_only = "A colleague has it open."
    drag(view.editor, 1, 0, 3000, 1500, Key.Key_R)
    assert spots(document) == LAYOUT


def test_it_can_be_laid_out_enlarged(view, document, answer):
    def turn(dialog):
        editor = dialog.view.editor
        assert editor.scales[0].factor > view.editor.scales[0].factor
        QTest.mouseClick(editor, LEFT, pos=centre(editor, 1))
        QTest.mouseDClick(editor, LEFT, pos=centre(editor, 1))
        press("Close")(dialog)

    answer(turn)
    view.enlarge.click()
    assert spots(document)[1].turned and view.editor.boxes[1].sides[:2] == (500, 900)


def test_on_a_full_hearth_two_castings_trade_places(qtbot, open_document):
    lines = [line(name, length_mm=length, width_mm=900, height_mm=300) for name, length in (("A", 1000), ("B", 1900))]
    made = project(lines, settings(furnace(hearth_mm=(3000, 900, 900), clearance_mm=100)), ("F1", {"A": 1, "B": 1}))
    layout = Spot("A", 1, 0, 0, 0), Spot("B", 1, 0, 1100, 0)
    document = open_document(replace(made, charges=(replace(made.charges[0], layout=layout),)))
    document.select([FIRST])
    drag(on_screen(qtbot, ChargePanel(document), 300, 900).charge.hearth.editor, 0, 0, 2500, 450)
    assert (spots(document), document.undo_stack.count()) == ((Spot("A", 1, 0, 2000, 0), Spot("B", 1, 0, 0, 0)), 1)
