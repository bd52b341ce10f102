import pytest
from msgspec.structs import replace

from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Recipe
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.state.project_state import state_of
from htcp_gui.settings import ask_recipes
from htcp_gui.widgets.remark import Remark
from tests.gui.hands import pick, press
from tests.gui.keyboard import write
from tests.makers import plan, project, settings

NORMALISE = {"temperature_c": 920, "cooling": "air"}


def ordered(*grades):
    rows = [Row({"id": f"L{place}", "grade": grade, "weight_kg": 1000}) for place, grade in enumerate(grades)]
    return with_rows(project([], settings(recipes=(Recipe("WCB", (NORMALISE,)),))), rows)


def column(document, name):
    return [row.cells.get(name) for row in document.project.rows]


def test_a_changed_recipe_updates_the_lines_that_are_not_released(edit):
    before = ordered("WCB", "WCB")
    before = release(replace(before, charges=plan(state_of(before).problem, ("F1", {"L0": 1}))), [1])
    document = edit(before, lambda form: form.type("recipe[0].steps[0].temperature_c", "940"), "recipes")
    assert column(document, "temperature_c") == [920, 940]
    assert document.said == ["1 line updated."]


def test_a_step_is_added_and_moved_earlier(edit):
    def change(form):
        form.click("Add a step")
        write("anneal\t\t880\t\t\tfurnace\t")
        form.click("Move step 2 earlier")

    document = edit(ordered("WCB"), change, "recipes")
    assert column(document, "id") == ["L0/1", "L0/2"]
    assert column(document, "cooling") == ["furnace", "air"]


def test_a_step_takes_any_other_column(edit):
    def change(form):
        menu = form.button("Another column").menu()
        next(action for action in menu.actions() if action.text() == "Keep together").trigger()
        write("yes\t")

    assert column(edit(ordered("WCB"), change, "recipes"), "keep_together") == [True]


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("temperature_c", "", "WCB, Step 1, Temperature: it is required."),
        ("temperature_c", "9200", "WCB, Step 1, Temperature: it must be at most 2,000 °C."),
        ("temperature_c", "hot", 'WCB, Step 1, Temperature: "hot" is not a number.'),
        ("temperature_min_c", "950", "WCB, Step 1, Lowest temperature: it is above the temperature."),
        ("cooling", "lard", 'WCB, Step 1, Cooling: unknown cooling "lard"'),
    ],
)
def test_a_wrong_step_is_refused(edit, name, text, said):
    def change(form):
        form.type(f"recipe[0].steps[0].{name}", text)
        assert form.refused().startswith(said)
        form.click("Cancel")

    assert edit(ordered("WCB"), change, "recipes").undo_stack.count() == 0


def test_unknown_grades_are_listed_once_and_only_those_filled_in_are_kept(edit):
    def change(form):
        assert form.names() == ["WCB", "GS52  (to fill in)", "X5  (to fill in)"]
        form.choose("X5")
        form.type("recipe[2].steps[0].temperature_c", "1050")

    changed = edit(ordered("GS52", "X5", "gs52"), change, "recipes").project.settings
    assert [recipe.name for recipe in changed.recipes] == ["WCB", "X5"]


def test_an_example_is_marked_until_the_planner_has_checked_it(edit):
    def check(form):
        assert form.names()[:2] == ["WCB  (example)", "WCC  (example)"]
        form.click(form.field("recipe[0].example").text())
        assert form.names()[:2] == ["WCB", "WCC  (example)"]

    changed = edit(project([], shop_template()), check, "recipes").project.settings
    assert [recipe.example for recipe in changed.recipes[:2]] == [False, True]


def test_recipes_are_imported_from_a_spreadsheet(edit, tmp_path):
    def bring_in(dialog):
        press("Next: the changes")(dialog)
        press("Import")(dialog)

    path = tmp_path / "recipes.csv"
    path.write_text("Grade;Temperature;Cooling\nwcb;930;air\nLCC;910;water\nLCC;630;air\n")
    made, then = ordered("WCB", "LCC", "X5"), [pick(path), bring_in]
    document = edit(made, lambda form: form.click("Import a spreadsheet…"), "recipes", then)
    assert column(document, "temperature_c") == [930, 910, 630, None]


def test_the_recipe_book_opens_by_itself_for_an_import(with_form):
    def fill_in(form):
        assert not form.dialog.pages.isVisible()
        form.type("recipe[0].steps[0].temperature_c", "920")
        form.type("recipe[0].steps[0].cooling", "air")

    with_form(fill_in)
    assert ask_recipes(settings(), None, ["GS52"]) == settings(recipes=(Recipe("GS52", (NORMALISE,)),))


@pytest.mark.parametrize(("choice", "soaks"), [("Yes, that is the usual one", [920]), ("No", [None])])
def test_a_second_treatment_of_a_grade_asks_about_lines_with_no_code(edit, choice, soaks):
    def change(form):
        form.type("recipe[0].other_names", "A216 WCB; 1,0619")
        form.click("Another treatment of this grade")
        write("SR\t")
        form.type("recipe[1].steps[0].temperature_c", "610")
        assert form.names() == ["WCB", "WCB (SR)"]

    document = edit(ordered("WCB"), change, "recipes", [press(choice, [])])
    assert document.project.settings.recipes[0].other_names == ("A216 WCB", "1,0619")
    assert column(document, "temperature_c") == soaks


def test_a_code_that_the_orders_lack_is_begun_with_its_grade(edit):
    def change(form):
        assert form.names() == ["WCB", "WCB (PWHT)  (to fill in)"]

    made = with_rows(ordered(), [Row({"id": "A", "grade": "WCB", "treatment_code": "PWHT", "weight_kg": 90})])
    assert edit(made, change, "recipes").project.settings == made.settings


def test_what_a_metallurgist_would_question_shows_while_typing(edit):
    def change(form):
        def remark():
            return next((one.text() for one in form.dialog.findChildren(Remark) if one.isVisible()), "")

        form.click("Add a step")
        write("temper\t\t650\t\t\tair\t")
        assert remark().startswith("WCB, step 2: the temper has no minimum gap")
        form.type("recipe[0].steps[1].gap_min_h", "2")
        assert remark() == ""

    assert column(edit(ordered("WCB"), change, "recipes"), "gap_min_h") == [None, 2]


def test_an_unknown_grade_becomes_another_name_of_a_known_one(edit):
    def change(form):
        form.button("It is another name for").menu().actions()[0].trigger()
        assert form.names() == ["WCB"]

    assert column(edit(ordered("A216 WCB"), change, "recipes"), "temperature_c") == [920]
