import pytest

from htcp_engine.errors import InputError
from htcp_engine.files.recipes import read_recipes
from tests.order_files import RECIPES, SHOP, text_file

HEAD = "Grade;Step;Treatment;Temperature (°C);Cooling;Max gap (h)"


def test_a_recipe_book_has_a_row_for_each_step_in_the_order_of_its_numbers(tmp_path):
    rows = "WCB;1;normalise;920;AC;", "LCC;2;temper;630;air cool;8", "lcc;1;harden;910;WQ;"
    assert read_recipes(text_file(tmp_path, HEAD, *rows), SHOP) == RECIPES


def test_every_faulty_step_is_named(tmp_path):
    rows = "LCC;1;harden;910;brine;", "LCC;1;temper;630;air;", ";2;temper;630;air;", "WCB;1;normalise;;air;"
    with pytest.raises(InputError) as refused:
        read_recipes(text_file(tmp_path, HEAD, *rows), SHOP)
    for cause in (
        "2: Unknown cooling",
        "3: LCC already has a step 1",
        "4: The recipe's name",
        "5: Temperature is missing",
    ):
        assert f"Row {cause}" in str(refused.value)
