"""A load sheet names what is assumed only where it could harm that charge."""

import pytest
from msgspec.structs import replace

from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.row import Row
from htcp_engine.model.typical_furnaces import answered, typical_furnace, with_tank_limits
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.reports.assumed import assumed_on_sheet, things_to_confirm
from htcp_engine.project.state.project_state import state_of
from tests.makers import line, project

BOX = answered(
    typical_furnace("box", "F1"), capacity_kg=4000, temperature_max_c=1100, uniformity_c=8, heating_c_per_h=100
)


def planned(furnace, cooling="air"):
    return project([line("A", cooling=cooling)], replace(shop_template(), furnaces=(furnace,)), ("F1", {"A": 1}))


def on_sheet(one):
    return [said.partition(".")[0] for said in assumed_on_sheet(one, one.charges[0], state_of(one).report.loads[0])]


@pytest.mark.parametrize(
    ("furnace", "cooling", "named"),
    [
        (BOX, "air", []),
        (BOX, "furnace", ["Assumed for this furnace: cooling rate"]),
        (BOX, "water", ["Assumed for this furnace: tank limit"]),
        (with_tank_limits(BOX, {"water": 3000}), "water", []),
    ],
)
def test_a_value_is_named_for_the_charges_that_rest_on_it(furnace, cooling, named):
    assert on_sheet(planned(furnace, cooling)) == named


def test_an_example_recipe_is_named_until_it_is_checked():
    by_grade = with_rows(planned(replace(BOX, assumed=())), [Row({"id": "A", "grade": "WCB", "weight_kg": 500})])
    assert on_sheet(by_grade) == ["Example recipe, not checked: WCB"]
    assert [todo.command for todo in things_to_confirm(by_grade)] == ["recipes"]
    recipes = tuple(replace(recipe, example=False) for recipe in by_grade.settings.recipes)
    checked = replace(by_grade, settings=replace(by_grade.settings, recipes=recipes))
    assert on_sheet(checked) == list(things_to_confirm(checked)) == []
