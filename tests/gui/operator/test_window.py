from datetime import timedelta

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt

from htcp_engine.files.project_file import write_project
from htcp_engine.project.execution.breakdown import furnace_down
from htcp_engine.project.execution.lifecycle import mark_started, release, withdraw
from htcp_engine.project.execution.results import done_as_planned
from htcp_engine.project.state.revisions import carry_over
from htcp_gui.core.preferences import preferences
from htcp_gui.operator import OperatorWindow
from tests.gui.hands import pick, press
from tests.gui.paper import page_texts
from tests.makers import START, furnace, line, project, settings

PATIENCE_MS = 60_000


def floor():
    """F1 has charges 1 and 3 and a draft; F2 has charge 2."""
    loads = [("F1", {"A": 1}), ("F2", {"B": 1}), ("F1", {"C": 1}), ("F1", {"D": 1})]
    return release(project([line(name) for name in "ABCD"], settings(furnace("F1"), furnace("F2")), *loads), [1, 2, 3])


@pytest.fixture
def path(tmp_path):
    (tmp_path / "share").mkdir()
    return tmp_path / "share" / "shop.htcp"


@pytest.fixture
def look(qtbot, path):
    def begin(made=None, own="F1", now=START):
        if made:
            write_project(path, made)
        window = OperatorWindow(path, lambda: now)
        qtbot.addWidget(window)
        window.show()
        qtbot.waitUntil(lambda: bool(window.watch.reading or window.watch.fault), timeout=PATIENCE_MS)
        if own:
            window.furnace.setCurrentText(own)
        window.printer.setCurrentText("PDF file")
        return window

    return begin


@pytest.fixture
def refresh(qtbot):
    """Without waiting for the window's own timer."""

    def until(window, done):
        qtbot.waitUntil(lambda: window.watch.poll() or bool(done()), timeout=PATIENCE_MS)

    return until


def shown(window):
    return [window.charges.item(row).text() for row in range(window.charges.count())]


def numbers(window):
    return [int(text.split()[1]) for text in shown(window)]


def test_it_lists_one_furnaces_released_charges_in_order_and_in_large_type(look):
    window = look(floor())
    assert shown(window)[0] == "Charge 1 · Mon 4 Jan 06:00\n900 °C · air\nNot printed yet"
    assert numbers(window) == [1, 3]
    assert window.charges.font().pointSize() >= 16


def test_it_asks_for_the_furnace_once_and_remembers_it(look):
    window = look(floor(), own=None)
    assert (numbers(window), window.print_button.isEnabled()) == ([], False)
    window.furnace.setCurrentText("F2")
    assert numbers(look(own=None)) == [2]


def test_a_shop_with_one_furnace_is_not_asked(look):
    assert numbers(look(release(project([line("A")], None, ("F1", {"A": 1})), [1]), own=None)) == [1]


def test_the_next_charge_to_load_is_chosen(look):
    assert look(mark_started(floor(), 1, START)).charges.current.number == 3
    assert look(floor(), now=START + timedelta(hours=3)).charges.current.number == 3


def test_one_button_prints_and_the_project_is_neither_locked_nor_written(look, qtbot, answer, path, tmp_path):
    window = look(floor())
    before = path.read_bytes()
    second = window.charges.visualItemRect(window.charges.item(1)).center()
    qtbot.mouseClick(window.charges.viewport(), Qt.MouseButton.LeftButton, pos=second)
    answer(pick(tmp_path / "sheet.pdf"))
    qtbot.mouseClick(window.print_button, Qt.MouseButton.LeftButton)
    assert page_texts(tmp_path / "sheet.pdf")[0].startswith("Charge 3")
    assert shown(window)[1].endswith("\nPrinted")
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], before)


def test_the_run_list_has_only_released_charges_of_this_furnace(look, answer, tmp_path):
    window = look(floor())
    answer(lambda dialog: (dialog.destination.setCurrentText("PDF file"), press("Save PDF…")(dialog)))
    answer(pick(tmp_path / "list.pdf"))
    window.run_list_button.click()
    (page,) = page_texts(tmp_path / "list.pdf")
    assert page.count("900 °C") == page.count("rev 1") == 2


def test_it_refreshes_by_itself_when_the_planner_saves(look, qtbot, path):
    made = floor()
    window = look(made)
    window.charges.setCurrentRow(1)
    write_project(path, release(made, [4]))
    qtbot.waitUntil(lambda: numbers(window) == [1, 3, 4], timeout=PATIENCE_MS)
    assert window.charges.current.number == 3


def test_a_printed_sheet_that_changes_is_called_out(look, refresh, answer, path, tmp_path):
    made = floor()
    window = look(made)
    answer(pick(tmp_path / "sheet.pdf"))
    window.print_button.click()
    write_project(path, carry_over(replace(made, rows=(made.rows[0].with_cell("note", "x"), *made.rows[1:])), made))
    refresh(window, lambda: "Printed" not in shown(window)[0])
    assert shown(window)[0].endswith("CHANGED: print revision 2")


def test_a_withdrawn_charge_is_called_out_until_that_is_understood(look, refresh, path):
    made = floor()
    window = look(made)
    write_project(path, withdraw(made, [3]))
    refresh(window, lambda: numbers(window) == [1])
    assert window.taken_away.text() == "Charge 3 was withdrawn. Do not load from the old sheet."
    assert look().taken_away.isVisible()
    window.understood_button.click()
    assert not window.taken_away.isVisible()


def test_a_finished_charge_leaves_without_an_alarm(look, refresh, path):
    made = floor()
    window = look(made)
    write_project(path, done_as_planned(made, [1]))
    refresh(window, lambda: numbers(window) == [3])
    assert not window.taken_away.isVisible()


@pytest.mark.parametrize(("kept", "cause"), [(None, "is missing"), (0, "is damaged"), (200, "is damaged")])
def test_a_missing_or_half_written_file_leaves_the_last_plan_with_a_warning(look, refresh, path, kept, cause):
    window = look(floor())
    whole = path.read_bytes()
    path.unlink()
    if kept is not None:
        path.write_bytes(whole[:kept])
    refresh(window, lambda: cause in window.fault.text())
    assert window.fault.isVisible()
    assert "may be out of date" in window.fault.text()
    assert numbers(window) == [1, 3]
    path.write_bytes(whole)
    refresh(window, window.fault.isHidden)


def test_a_file_that_is_not_there_yet_is_waited_for(look, refresh, path):
    window = look()
    assert "can't be read" in window.fault.text()
    assert not window.print_button.isEnabled()
    write_project(path, floor())
    refresh(window, lambda: window.furnace.count() == 2)


def test_another_project_can_be_chosen_and_is_remembered(look, refresh, answer, tmp_path):
    window, other = look(floor()), tmp_path / "other.htcp"
    write_project(other, release(replace(project([line("A")], None, ("F1", {"A": 1})), last_number=76), [1]))
    answer(pick(other))
    window.open_button.click()
    refresh(window, lambda: numbers(window) == [77])
    assert preferences().value("operator/project") == str(other)
    assert not window.taken_away.isVisible()


def test_it_says_when_its_own_furnace_is_down(look):
    window = look(furnace_down(floor(), "F1", START))
    assert (window.down.isVisible(), window.down.text()) == (True, "Down from Mon 4 Jan 06:00 until further notice.")
    window.furnace.setCurrentText("F2")
    assert not window.down.isVisible()


def test_left_open_it_goes_on_to_the_next_charge_though_the_planner_saves_nothing(qtbot, path, refresh):
    made, moments = floor(), [START]
    write_project(path, made)
    preferences().setValue("operator/furnace", "F1")
    window = OperatorWindow(path, lambda: moments[-1])
    qtbot.addWidget(window)
    refresh(window, lambda: window.charges.current)
    moments.append(window.charges.current.end)
    refresh(window, lambda: window.charges.current.number == 3)
    assert "Was to be out" in shown(window)[0]
