import pytest
from PySide6.QtCore import Qt

from htcp_engine.model.settings import Recipe
from htcp_gui.procedures import import_recipes
from tests.gui.hands import pick, press
from tests.gui.importing.conftest import click  # noqa: F401
from tests.makers import settings
from tests.order_files import text_file

HARDEN = {"treatment": "harden", "temperature_c": 900, "cooling": "water"}
TEMPER = {"treatment": "temper", "temperature_c": 620, "cooling": "air"}
OLD = Recipe("LCC", (HARDEN | {"family": "carbon"}, TEMPER | {"family": "carbon", "gap_min_h": 1, "gap_max_h": 24}))
HEAD = "Grade;Treatment;Temp °C;Cooling"
LCC = "LCC;harden;900;water", ";temper;620;air"


@pytest.fixture
def bring_in(tmp_path, answer, click):  # noqa: F811
    def bring_in(rows, on_file=lambda dialog: None, on_changes=lambda dialog: None, finish="Import"):
        def work(dialog):
            on_file(dialog)
            click(dialog, "Next: the changes")
            on_changes(dialog)
            click(dialog, finish)

        answer(pick(text_file(tmp_path, *rows)))
        answer(work)
        return import_recipes(None, settings(recipes=(OLD,)))

    return bring_in


def said(notices):
    return [line.text for line in notices.lines]


def test_the_steps_are_shown_as_read_and_what_is_not_used_is_listed(bring_in):
    def look(dialog):
        assert dialog.file_page.lines.texts()[1] == ["WCB", "normalise", "920", "air", "1 h/25 mm, min 3 h"]
        assert ['Columns not used: "Owner".'] in dialog.file_page.remarks.texts()
        assert dialog.status.text() == "1 recipe: 1 new, 0 replaced. 1 recipe with faults will be left out."

    book = bring_in([f"{HEAD};Soak;Owner", "WCB;normalise;920;air;1h/25mm min 3h;QA", "CF8;SA;hot;water;;QA"], look)
    assert [recipe.name for recipe in book] == ["LCC", "WCB"]


def test_what_a_replaced_recipe_would_lose_is_kept_until_it_is_unticked(bring_in):
    assert bring_in([HEAD, *LCC]) == (OLD,)

    def untick(dialog):
        page = dialog.changes_page
        assert page.ticks[0, "family"].text(0) == "Keep the family: carbon"
        assert page.ticks[0, "gap_max_h"].text(0) == "Keep the maximum gap: 24 h in step 2 (temper)"
        assert not said(page.doubts)
        page.ticks[0, "gap_max_h"].setCheckState(0, Qt.CheckState.Unchecked)
        assert "gap" in said(page.doubts)[0]

    (recipe,) = bring_in([HEAD, *LCC], on_changes=untick)
    assert recipe.steps[1] == TEMPER | {"family": "carbon", "gap_min_h": 1}
    assert bring_in([HEAD, *LCC], finish="Cancel") is None


def test_a_column_and_a_cooling_are_explained_once(bring_in, click):  # noqa: F811
    def explain(dialog):
        assert not dialog.go.isEnabled()
        click(dialog, dialog.file_page.header.buttons[1], "Temperature")
        click(dialog, "It means", "air")

    rows = "Grade;Wanted;Cooling", "WCB;920;yard"
    steps = ({"temperature_c": 920, "cooling": "air", "note": "Cooling: yard."},)
    assert bring_in(rows, explain)[1].steps == bring_in(rows)[1].steps == steps


def test_a_doubt_must_be_settled_and_a_remarks_limit_can_be_declined(bring_in, click):  # noqa: F811
    def settle(dialog):
        assert dialog.status.text() == "Answer the question above to go on."
        click(dialog, "Separate recipes")
        assert said(dialog.file_page.questions)[-1] == 'Row 2: "Heat at 80 °C/h" gives step 1: fastest heating 80 °C/h.'
        click(dialog, "Only a note")

    rows = f"{HEAD};Procedure;Remarks", "WCB;N;920;air;P1;Heat at 80 °C/h", "WCB;SR;600;air;P2;"
    _, normalise, relief = bring_in(rows, settle)
    assert (normalise.treatment_code, relief.treatment_code) == ("N", "SR")
    assert "heating_max_c_per_h" not in normalise.steps[0]


def test_a_file_that_is_no_spreadsheet_is_refused(tmp_path, answer):
    (path := tmp_path / "procedures.xlsx").write_bytes(b"%PDF-1.7")
    answer(pick(path))
    answer(press("OK", told := []))
    assert import_recipes(None, settings()) is None
    assert "a PDF document" in told[0]
