from msgspec.structs import replace

from htcp_engine.model.row import Row
from htcp_engine.model.settings import Recipe
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.orders.amend import with_charges, with_rows, with_settings
from htcp_engine.project.orders.recipes import apply_recipes, missing_recipes
from htcp_engine.project.orders.row_edits import with_cells
from htcp_engine.project.state.project_state import state_of
from tests.makers import plan, project
from tests.order_files import RECIPES, SHOP

HARDEN, TEMPER = RECIPES[1].steps


def ordered(*rows):
    return with_rows(project([], SHOP), [Row({"weight_kg": 100} | cells) for cells in rows])


def with_lcc(made, *steps):
    return with_settings(made, replace(SHOP, recipes=(Recipe("LCC", steps),) if steps else ()))


def cells(made, *names):
    return [tuple(row.cells.get(name) for name in names) for row in made.rows]


def test_several_steps_become_a_route_with_the_rows_due_date():
    made = ordered({"id": "WO1", "grade": "lcc", "due": "2027-01-08"})
    assert cells(made, "id", "after", "temperature_c", "due") == [
        ("WO1/1", None, 910, "2027-01-08"),
        ("WO1/2", "WO1/1", 630, "2027-01-08"),
    ]
    assert apply_recipes(made) is made


def test_the_rows_own_cells_win_and_its_recipe_comes_before_its_grade():
    made = ordered(
        {"id": "A", "grade": "WCB", "cooling": "furnace"},
        {"id": "B", "grade": "LCC", "recipe": "WCB"},
        {"id": "C", "grade": "LCC", "temperature_c": 800, "cooling": "oil"},
    )
    assert cells(made, "id", "temperature_c", "cooling") == [
        ("A", 920, "furnace"),
        ("B", 920, "air"),
        ("C", 800, "oil"),
    ]


def test_a_line_that_comes_after_an_order_comes_after_its_last_step():
    made = ordered({"id": "A", "grade": "LCC"}, {"id": "B", "grade": "WCB", "after": "A"})
    assert made.rows[-1].cells["after"] == "A/2"


def test_unknown_grades_are_listed_once():
    made = ordered(
        {"id": "A", "grade": "GX5"}, {"id": "B", "grade": "gx5"}, {"id": "C", "grade": "X", "temperature_c": 900}
    )
    assert missing_recipes(made.rows, SHOP) == ("GX5",)


def test_a_changed_recipe_updates_its_lines_but_not_the_planners_cells():
    made = with_cells(ordered({"id": "A", "grade": "LCC"}), {0: {"temperature_c": 905}})
    made = with_lcc(made, HARDEN | {"temperature_c": 880, "cooling": "oil"}, TEMPER | {"temperature_c": 600})
    assert cells(made, "temperature_c", "cooling") == [(905, "oil"), (600, "air")]


def test_a_recipe_may_gain_and_lose_steps():
    made = with_lcc(ordered({"id": "A", "grade": "LCC", "quantity": 3}), HARDEN, TEMPER, TEMPER)
    assert cells(made, "id", "after", "quantity") == [("A/1", None, 3), ("A/2", "A/1", 3), ("A/3", "A/2", 3)]
    assert cells(with_lcc(made, HARDEN), "id", "temperature_c") == [("A", 910)]
    assert cells(with_lcc(made), "id", "temperature_c") == [("A", None)]


def test_an_order_that_is_released_keeps_its_steps():
    made = ordered({"id": "A", "grade": "LCC"}, {"id": "B", "grade": "LCC"})
    made = release(with_charges(made, plan(state_of(made).problem, ("F1", {"A/1": 1}), ("F1", {"A/2": 1}))), [1])
    made = with_lcc(made, HARDEN, TEMPER | {"temperature_c": 600})
    assert [row.cells["temperature_c"] for row in made.rows] == [910, 630, 910, 600]


def test_what_describes_the_castings_is_changed_in_all_steps_at_once():
    made = with_cells(ordered({"id": "A", "grade": "LCC"}), {1: {"quantity": 7, "note": "slowly"}})
    assert cells(made, "quantity", "note") == [(7, None), (7, "slowly")]
