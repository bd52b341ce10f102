from datetime import time

import pytest

from htcp_engine.errors import InputError
from htcp_engine.files.settings_file import read_settings, shop_template, write_settings
from tests.problems import random_problem

PLANNING = "[planning]\nmax_spread_c = 100\n"
FURNACE = '[[furnace]]\nname = "F1"\ncapacity_kg = 5000\n'
LEAST = PLANNING + FURNACE


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        path = tmp_path / "shop.toml"
        path.write_text(text, encoding=encoding)
        return read_settings(path)

    return read


def test_what_is_left_out_takes_the_models_default(read):
    settings = read(LEAST)
    cost, planning = settings.cost, settings.planning
    assert (cost.unused_per_tonne, cost.mismatch, cost.waiting, cost.left_due) == (2, 0.0002, 3, 0)
    assert (planning.min_hold_h, planning.light_charges, planning.horizon_days) == (2, "never", None)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_notepad_is_read(read, encoding):
    assert read(LEAST.replace("F1", "Glühofen"), encoding).furnaces[0].name == "Glühofen"


def test_shifts_and_recipes_are_read_in_tomls_own_types(read):
    shifts = 'shifts = [{ days = ["mon"], from = 22:00:00, to = 06:00:00 }]\n'
    steps = '[{ temperature_c = 900, cooling = "air", furnaces = ["F1"], keep_together = "yes", ready = 2027-01-05 }]'
    settings = read(f'{LEAST}{shifts}[[recipe]]\nname = "R"\nsteps = {steps}\n')
    assert settings.furnaces[0].shifts[0].begin == time(22)
    step = settings.recipes[0].steps[0]
    assert (step["furnaces"], step["keep_together"], step["ready"]) == ("F1", True, "2027-01-05")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[planning", "it is not valid TOML"),
        (FURNACE, "planning: it is required."),
        (PLANNING, "furnace: it is required."),
        (LEAST + "min_lod_kg = 1", "furnace 1, min_lod_kg: unknown key. Did you mean min_load_kg?"),
        (LEAST + "[cost]\nwaiting = -1", "cost, waiting: it must be at least 0."),
        (LEAST + "[cost]\nwaiting = 2e15", "cost, waiting: it must be at most 1,000,000,000,000,000."),
        (LEAST + "[cost]\nwaiting = nan", "cost, waiting: it must be at least 0."),
        (LEAST + "[cost]\nlate_line = 1", "cost, late_line: it needs planning.horizon_days."),
        (LEAST + 'tare_kg = "200"', "furnace 1, tare_kg: it must be a number."),
        (LEAST + "tare_kg = 5000", "furnace 1, tare_kg: it leaves no capacity for castings."),
        (LEAST + "min_load_kg = 5001", "furnace 1, min_load_kg: it is more than the capacity less the tare."),
        (LEAST + "heating_c_per_h = 0", "furnace 1, heating_c_per_h: it must be at least 0.1."),
        (LEAST + "temperature_min_c = 900\ntemperature_max_c = 800", "it is above the highest temperature."),
        (LEAST + 'cooling = ["air"]\ncooling_max_kg = { oil = 1 }', "oil: the furnace does not offer this cooling."),
        (LEAST + 'shifts = [{ days = ["mo"], from = 06:00:00, to = 14:00:00 }]', "choices: fri, mon, sat,"),
        (LEAST + '[iga]\nfitness = "table"', "iga, fitness: 'table' is not one of the choices: printed, tables."),
        (LEAST + 'cooling = ["Air"]', 'furnace 1, cooling: "Air" must be written "air".'),
        (LEAST + "cooling_max_kg = { oli = 3500 }", "cooling_max_kg, oli: unknown cooling. Did you mean oil?"),
        (LEAST + "downtime = [{ from = 2027-01-06T00:00:00, to = 2027-01-05T00:00:00 }]", "it ends before it begins."),
        (LEAST + FURNACE, 'furnace 2, name: "F1" is there twice.'),
        (PLANNING + 'light_charges = "when_due"\n' + FURNACE, '"when_due" needs horizon_days.'),
        (PLANNING + "start = 2027-01-04T06:00:30\n" + FURNACE, "planning, start: it must be a whole minute."),
        (PLANNING + "start = 2027-01-04T06:00:00Z\n" + FURNACE, "planning, start: it must be local time"),
        (PLANNING + "charges = 2.5\n" + FURNACE, "planning, charges: it must be a whole number."),
        (LEAST + '[[recipe]]\nname = "R"\nsteps = [{ cooling = "air" }]', "steps 1, temperature_c: it is required."),
        (LEAST + '[[recipe]]\nname = "R"\nsteps = [{ temperature_c = 900, heat = 1 }]', "heat: unknown key"),
    ],
)
def test_a_wrong_setting_is_named_with_its_file(read, text, message):
    with pytest.raises(InputError, match=r"shop\.toml: ") as refusal:
        read(text)
    assert message in str(refusal.value)


def test_a_file_in_another_code_page_is_not_guessed(read):
    with pytest.raises(InputError, match="not UTF-8"):
        read(LEAST.replace("F1", "Glühofen"), "cp1252")


@pytest.mark.parametrize("settings", [shop_template(), *(random_problem(seed).settings for seed in range(25))])
def test_written_settings_are_read_back_the_same(settings, tmp_path):
    write_settings(settings, tmp_path / "shop.toml")
    assert read_settings(tmp_path / "shop.toml") == settings


def test_the_template_is_fit_for_a_real_shop():
    template = shop_template()
    planning, cost = template.planning, template.cost
    assert (planning.max_spread_c, planning.horizon_days, planning.light_charges) == (20, 7, "when_due")
    assert template.recipes
    assert all(recipe.example for recipe in template.recipes)
    for furnace in template.furnaces:
        empty_charge = cost.unused_per_tonne * furnace.capacity_kg / 1000 + cost.per_kwh * furnace.power_kw * 24
        assert furnace.heating_c_per_h
        assert cost.left_due > empty_charge


def test_downtime_may_be_given_as_whole_days(read):
    (stop,) = read(LEAST + "downtime = [{ from = 2027-01-06, to = 2027-01-06 }]").furnaces[0].downtime
    assert (stop.begin.isoformat(), stop.end.isoformat()) == ("2027-01-06T00:00:00", "2027-01-07T00:00:00")
