"""Reports ▸ What the records teach, as a planner uses it."""

import pytest
from msgspec.structs import replace

from htcp_engine.model.settings import Recipe
from htcp_engine.project.execution import lifecycle
from htcp_engine.project.state.revisions import carry_over
from htcp_gui.learning.dialog import LearningDialog
from tests.gui.hands import pick, press, wait_until
from tests.made_up_years import as_csv, timed_history, year
from tests.makers import furnace, line, project, settings


def shop(history=()):
    recipe = Recipe("R0", ({"temperature_c": 600, "cooling": "air"},))
    made = settings(furnace(heating_c_per_h=150), recipes=(recipe,))
    return replace(project([line("A", grade="R0")], made, ("F1", {"A": 1})), history=history)


@pytest.fixture
def show(open_document, qtbot):
    def show(made, read_only=""):
        document = open_document(made)
        document.read_only = read_only
        dialog = LearningDialog(document, None)
        qtbot.addWidget(dialog)
        dialog.show()
        return dialog, document

    return show


def read(dialog, answer, path, *then):
    for act in (pick(path), *then):
        answer(act)
    dialog.read.click()
    wait_until(dialog.read.isEnabled)


def test_the_menu_opens_it_and_an_empty_history_is_called_too_little(open_window, answer):
    def look(dialog):
        assert dialog.recipes.evidence.text().startswith("Too little data")
        assert [row[-1] for row in dialog.times.listing.texts()] == ["Too little data"] * 2
        dialog.reject()

    answer(look)
    open_window(shop()).commands["learn"].trigger()


def test_a_factor_from_past_results_is_adopted_in_one_step_of_undo(show, answer, tmp_path):
    (tmp_path / "past.csv").write_text(as_csv(year(3, charges=400, recipes=2)))
    dialog, document = show(shop())
    before = document.project
    read(dialog, answer, tmp_path / "past.csv")
    assert document.project is before
    assert "the recipe R0 and 1 open line" in dialog.recipes.advice.text()
    dialog.recipes.adopt.click()
    factor = document.project.settings.recipes[0].steps[0]["mismatch_factor"]
    assert document.state.book.lines["A"].mismatch_factor == factor > 2
    assert "is in use" in dialog.recipes.advice.text() and not dialog.recipes.adopt.isVisible()
    document.undo_stack.undo()
    assert document.project == before


def test_a_bad_file_is_named_and_the_findings_stay(show, answer, tmp_path):
    (tmp_path / "past.csv").write_text("charge,recipe,temperature_c,set_point_c,pieces,failed\n1,A,900,900,4,x")
    dialog, _ = show(shop(timed_history(1)))
    said = []
    read(dialog, answer, tmp_path / "past.csv", press("OK", said))
    assert "past.csv, row 2" in said[0]
    assert dialog.recipes.listing.texts()[0][0] == "WCB"


def test_a_rate_that_revises_a_released_sheet_is_asked_about_first(show, answer):
    made = shop(timed_history(1))
    dialog, document = show(carry_over(lifecycle.release(made, [1]), made))
    dialog.tabs.setCurrentWidget(dialog.times)
    said = []
    answer(press("Cancel", said))
    dialog.times.adopt.click()
    assert "new revision" in said[0] and not document.undo_stack.count()
    answer(press(dialog.times.adopt.text()))
    dialog.times.adopt.click()
    assert document.project.settings.furnaces[0].heating_c_per_h == pytest.approx(110, abs=3)
    assert document.project.charges[0].revision == 2
    assert dialog.times.listing.texts()[0][-1] == "Agrees with the setting"


def test_nothing_can_be_adopted_in_a_project_that_is_read_only(show):
    dialog, _ = show(shop(timed_history(1)), "Somebody else has it open.")
    assert dialog.times.adopt.text() and not dialog.times.adopt.isEnabled()
