import pytest
from msgspec.structs import replace

from htcp_engine.files.aims import AIMS, OLD_WEIGHTS, weights_of
from htcp_engine.files.settings_file import settings_from_table, settings_to_table, shop_template
from htcp_engine.model.settings import Cost, Recipe
from tests.gui.hands import press
from tests.makers import project, settings


def chosen(form):
    return [name for name in (*AIMS, "own") if (choice := form.field(f"aim.{name}")) and choice.isChecked()]


def pick_aim(form, name):
    form.field(f"aim.{name}").click()


def test_the_aims_differ_and_each_makes_valid_settings_with_a_horizon_or_without():
    assert len({weights_of(aim) for aim in AIMS}) == 3
    assert weights_of("balanced") == shop_template().cost
    for aim in AIMS:
        for shop in (settings(cost=weights_of(aim), horizon_days=7), settings(cost=weights_of(aim, horizon=False))):
            assert settings_from_table(settings_to_table(shop)) == shop


@pytest.mark.parametrize("aim", ["on_time", "fewest_charges"])
def test_a_new_project_is_balanced_and_an_aim_sets_the_weights_under_advanced(edit, aim):
    def change(form):
        assert chosen(form) == ["balanced"]
        assert form.field("aim.own") is form.field("cost.split") is None
        pick_aim(form, aim)
        form.choose("Advanced")
        assert float(form.field("cost.left_due").text()) == weights_of(aim).left_due
        form.choose("Aim")
        assert chosen(form) == [aim]

    assert edit(project([], shop_template()), change, "aim").project.settings.cost == weights_of(aim)


def test_own_weights_show_as_such_and_are_there_to_come_back_to(edit):
    def change(form):
        form.type("cost.split", "7")
        form.choose("Aim")
        assert chosen(form) == ["own"]
        pick_aim(form, "on_time")
        form.choose("Shop")
        form.choose("Aim")
        pick_aim(form, "own")

    changed = edit(project([], shop_template()), change, "advanced").project.settings
    assert changed.cost == replace(shop_template().cost, split=7)


def test_the_horizon_goes_with_one_question_and_the_aim_outlasts_it(edit):
    def take_away(form):
        form.type("planning.horizon_days", "")
        form.choose("Aim")
        assert chosen(form) == ["fewest_charges"]

    before = project([], replace(shop_template(), cost=weights_of("fewest_charges")))
    without = edit(before, take_away, "planning", then=[press("Plan with no limit")]).project
    assert without.settings.planning.light_charges == "never"
    assert without.settings.cost == weights_of("fewest_charges", horizon=False)
    again = edit(without, lambda form: form.type("planning.horizon_days", "5"), "planning").project
    assert again.settings.cost == weights_of("fewest_charges")


def test_own_weights_lose_only_lateness_with_the_horizon(edit):
    before = project([], settings(horizon_days=7, cost=OLD_WEIGHTS))
    document = edit(
        before, lambda form: form.type("planning.horizon_days", ""), "planning", [press("Plan with no limit")]
    )
    assert document.project.settings.cost == Cost(per_kwh=0.0003, split=0.1)


def test_a_recipe_shows_the_shops_gap_in_place_of_a_doubt(edit):
    def look(form):
        assert form.field("recipe[0].steps[1].gap_max_h").placeholderText() == ""
        assert not form.dialog._page.names.item(0).icon().isNull()
        form.choose("Planning rules")
        form.type("planning.temper_gap_max_h", "12")
        form.choose("Recipes")
        assert form.field("recipe[0].steps[1].gap_max_h").placeholderText() == "12 (shop default)"
        assert form.dialog._page.names.item(0).icon().isNull()

    steps = (
        {"treatment": "harden", "temperature_c": 900, "cooling": "oil"},
        {"treatment": "temper", "temperature_c": 600},
    )
    edit(project([], settings(recipes=(Recipe("X", steps),))), look, "recipes")
