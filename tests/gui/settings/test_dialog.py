from datetime import datetime, time

import pytest
from msgspec import inspect
from msgspec.structs import replace
from PySide6.QtWidgets import QLineEdit, QWidget

from htcp_engine.files.settings_file import read_settings, shop_template, write_settings
from htcp_engine.model.settings import (
    Changeover,
    Cost,
    Downtime,
    Equipment,
    Iga,
    Period,
    Recipe,
    Settings,
    Shift,
    Shop,
    Tariff,
)
from htcp_gui.settings import ask_settings, edit_settings
from htcp_gui.settings.pages import PAGES
from tests.gui.hands import pick, press
from tests.gui.keyboard import focus_on, hit, write
from tests.makers import START, furnace, line, project, settings


def full_settings(units="metric"):
    """Something in every list, and numbers that a change of unit would round."""
    first = furnace(
        capacity_kg=5000.123456789,
        min_load_kg=1 / 3,
        volume_m3=12.3,
        temperature_max_c=1150.1,
        uniformity_c=7,
        cooling=("polymer", "air"),
        tariff="Power",
        cooling_max_kg={"polymer": 3500.7},
        heating_c_per_h=151,
        shifts=(Shift(("tue", "mon"), time(22), time(6)),),
        downtime=(Downtime(START, datetime(2027, 1, 6)), Downtime(datetime(2027, 2, 1))),
    )
    return settings(
        first,
        furnace("F2"),
        horizon_days=7,
        changeovers=(Changeover("carbon", "", 1, 0.5),),
        recipes=(Recipe("LCC", ({"temperature_c": 910.3, "section_mm": 33, "keep_together": True},)),),
        shop=Shop(units=units),
        tariffs=(Tariff("Power", 1 / 7, (Period(("mon",), time(7), time(21), -0.1),)),),
        equipment=(Equipment("Tank", ("F1",), 1 / 3, ("polymer",)),),
    )


def keys_of(kind, path=""):
    """The path of every key of the model, with the first entry of each list of tables."""
    if isinstance(kind, inspect.UnionType):
        yield from keys_of(kind.types[0], path)
    elif isinstance(kind, inspect.StructType):
        for field in kind.fields:
            yield from keys_of(field.type, f"{path}.{field.encode_name}".lstrip("."))
    elif isinstance(kind, inspect.VarTupleType) and isinstance(kind.item_type, inspect.StructType):
        yield from keys_of(kind.item_type, f"{path}[0]")
    else:
        yield path


def test_every_key_of_the_model_has_a_field(edit):
    fields = {}

    def look_everywhere(form):
        for page in PAGES.values():
            form.choose(page.title)
            fields.update({one.objectName(): one.accessibleName() for one in form.dialog.findChildren(QWidget)})

    edit(project([], full_settings()), look_everywhere)
    tables = {"furnace[0].cooling_max_kg": ".polymer", "recipe[0].steps": "[0].temperature_c"}
    keys = [key + tables.get(key, "") for key in keys_of(inspect.type_info(Settings))]
    keys = [key.partition("[0].")[0] + "[0].prices" if ".prices[" in key else key for key in keys]  # from a file
    assert "furnace[0].shifts[0].from" in keys
    assert [key for key in keys if not fields.get(key)] == []


@pytest.mark.parametrize(("units", "name"), [("metric", "en_GB"), ("imperial", "en_US"), ("imperial", "de_DE")])
def test_passing_through_every_field_changes_nothing(edit, region, units, name):
    def pass_through(form):
        for page in PAGES.values():
            form.choose(page.title)
            for entry in form.dialog.findChildren(QLineEdit):
                entry.editingFinished.emit()

    region(name)
    before = project([line("A")], full_settings(units), ("F1", {"A": 1}))
    document = edit(before, pass_through)
    assert document.project is before
    assert document.undo_stack.count() == 0


def test_edits_on_several_pages_are_one_step_of_undo(edit):
    def change(form):
        form.type("furnace[0].capacity_kg", "6,500 kg")
        form.choose("Planning rules")
        form.type("planning.horizon_days", "14")
        form.type("planning.start", "")
        form.choose("Advanced")
        form.type("cost.late_line", "2.5")

    document = edit(project([]), change)
    assert document.project.settings == settings(
        furnace(capacity_kg=6500), horizon_days=14, start=None, cost=Cost(late_line=2.5)
    )
    assert document.undo_stack.count() == 1


def test_a_change_of_units_converts_the_other_pages(edit):
    def change(form):
        form.field("shop.units").setFocus()
        hit("Down")
        form.choose("Furnaces")
        assert form.field("furnace[0].capacity_kg").text() == "11023.11"
        form.type("furnace[0].temperature_max_c", "2012")
        form.type("furnace[0].uniformity_c", "18")

    (changed,) = edit(project([]), change, "shop").project.settings.furnaces
    assert (changed.capacity_kg, changed.temperature_max_c, changed.uniformity_c) == pytest.approx((5000, 1100, 10))


def test_the_minimum_load_may_equal_the_capacity_in_pounds(edit):
    def change(form):
        form.type("furnace[0].capacity_kg", "11000")
        form.type("furnace[0].min_load_kg", "11000")

    (changed,) = edit(project([], settings(shop=Shop(units="imperial"))), change).project.settings.furnaces
    assert changed.min_load_kg == changed.capacity_kg == pytest.approx(4989.516)


@pytest.mark.parametrize(
    ("page", "path", "text", "said"),
    [
        ("furnaces", "furnace[0].capacity_kg", "big", "F1, Capacity: it must be a number."),
        ("furnaces", "furnace[0].capacity_kg", "", "F1, Capacity: it is required."),
        ("furnaces", "furnace[0].min_load_kg", "6000", "F1, Minimum load: it is more than the capacity"),
        ("furnaces", "furnace[0].tare_kg", "-1", "F1, Tare: it must be at least 0 kg."),
        ("planning", "planning.charges", "2.5", "Number of charges: it must be a whole number."),
        ("planning", "planning.start", "soon", "Plan starts: it must be a date and a time, such as 25/01/2027 06:00."),
        ("advanced", "cost.late_line", "1", "A late line: it needs a time in Planning rules, Plan ahead for."),
        ("advanced", "iga.mutation_rate", "5", "Mutation rate: it must be at most 1."),
    ],
)
def test_ok_leads_back_to_a_wrong_field_and_says_why(edit, page, path, text, said):
    def change(form):
        form.type(path, text)
        form.choose("Shop")
        assert form.refused().startswith(said)
        assert (form.field(path).hasFocus(), form.field(path).text()) == (True, text)
        form.click("Cancel")

    assert edit(project([]), change, page).undo_stack.count() == 0


def test_enter_and_tab_go_down_the_form_and_do_not_close_it(edit):
    def change(form):
        form.click("Add a furnace")
        write("Pit\n2000\t100\n1500")
        assert form.names() == ["F1", "Pit"]

    alike = {"heating_c_per_h": 120, "power_kw": 200}
    added = edit(project([], settings(furnace(**alike))), change).project.settings.furnaces[1]
    assert added == furnace("Pit", 2000, tare_kg=100, min_load_kg=1500, **alike)


def test_escape_asks_before_it_discards_an_edit(edit):
    def change(form):
        form.type("furnace[0].tare_kg", "10")
        hit("Esc")
        assert form.dialog.isVisible()
        focus_on(form.dialog)
        hit("Esc")

    assert edit(project([]), change, then=[press("Keep editing"), press("Discard")]).undo_stack.count() == 0


def test_a_changeover_is_added(edit):
    def change(form):
        form.click("Add a changeover")
        write("carbon\tstainless\t1.5\t2")

    changed = edit(project([]), change, "changeovers").project.settings
    assert changed.changeovers == (Changeover("carbon", "stainless", 1.5, 2),)


def test_the_articles_values_and_the_usual_weights_are_a_click_away(edit):
    def change(form):
        form.click("Use the published values")
        assert form.field("iga.population").text() == "40"
        form.choose("Aim")
        form.field("aim.balanced").click()

    shop = settings(horizon_days=7, iga=Iga(population=10, fitness="printed"))
    changed = edit(project([], shop), change, "advanced").project.settings
    assert (changed.iga, changed.cost) == (Iga(), shop_template().cost)


def test_settings_are_saved_as_they_stand_in_the_dialog(edit, tmp_path):
    def save(form):
        form.type("furnace[0].power_kw", "99")
        form.click("Save to a file…")

    document = edit(project([], full_settings()), save, then=[pick(tmp_path / "shop.toml")])
    assert read_settings(tmp_path / "shop.toml") == document.project.settings != full_settings()


def test_settings_are_loaded_from_a_file(edit, tmp_path):
    write_settings(full_settings(), tmp_path / "shop.toml")
    document = edit(project([]), lambda form: form.click("Load from a file…"), then=[pick(tmp_path / "shop.toml")])
    assert document.project.settings == full_settings()


@pytest.mark.parametrize(("choice", "recipes"), [("Keep", shop_template().recipes), ("Remove", ())])
def test_a_file_without_recipes_asks_about_the_recipe_book(edit, tmp_path, choice, recipes):
    write_settings(settings(), tmp_path / "shop.toml")
    then = [pick(tmp_path / "shop.toml"), press(choice)]
    document = edit(project([], shop_template()), lambda form: form.click("Load from a file…"), then=then)
    assert document.project.settings == settings(recipes=recipes)


def test_a_wrong_file_is_named_with_its_key_and_changes_nothing(edit, tmp_path):
    (tmp_path / "shop.toml").write_text("[planning]\nmax_spread = 20\n")
    said = []
    then = [pick(tmp_path / "shop.toml"), press("OK", said)]
    document = edit(project([]), lambda form: form.click("Load from a file…"), then=then)
    assert "shop.toml" in said[0]
    assert "max_spread" in said[0]
    assert document.undo_stack.count() == 0


def test_a_read_only_project_shows_its_settings_and_takes_no_change(open_document, with_form):
    def look(form):
        assert not form.button("OK").isEnabled()
        assert form.dialog.message.text() == "Someone else has it open."
        form.click("Cancel")

    document = open_document(project([]))
    document.load(document.project, read_only="Someone else has it open.")
    with_form(look)
    assert not edit_settings(document, None)


def test_asking_gives_the_settings_and_the_new_names(with_form):
    with_form(lambda form: form.type("furnace[0].name", "Pit"))
    assert ask_settings(settings(), None) == (replace(settings(), furnaces=(furnace("Pit"),)), {"F1": "Pit"})
