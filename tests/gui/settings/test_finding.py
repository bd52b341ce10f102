"""What a shop does not use is out of sight, but can be found. What is assumed is marked until it is confirmed."""

import pytest
from msgspec.structs import replace
from PySide6.QtWidgets import QApplication

from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.settings import Tariff
from htcp_engine.model.typical_furnaces import typical_furnace
from htcp_gui.widgets.remark import Remark
from tests.gui.keyboard import hit, write
from tests.makers import project

EVERYDAY = ["Furnaces", "Recipes", "Planning rules", "Aim", "Shop"]


def listed(form):
    items = map(form.dialog.pages.item, range(form.dialog.pages.count()))
    return [item.text() for item in items if not item.isHidden()]


def test_a_page_or_a_field_is_in_sight_once_it_is_used(edit):
    def plain(form):
        assert listed(form) == EVERYDAY
        assert not form.field("furnace[0].volume_m3").isVisible()
        form.click("More")
        assert listed(form) == [*EVERYDAY, "Tanks and cranes", "Tariffs", "Changeovers", "Advanced"]

    def in_use(form):
        assert listed(form) == [*EVERYDAY, "Tariffs"]
        assert form.field("furnace[0].volume_m3").isVisible()

    usual = shop_template()
    edit(project([], usual), plain)
    roomy = (replace(usual.furnaces[0], volume_m3=4),)
    edit(project([], replace(usual, furnaces=roomy, tariffs=(Tariff("Gas", 0.1),))), in_use)


@pytest.mark.parametrize(
    ("words", "path"),
    [
        ("months VALID", "furnace[0].survey_valid_months"),
        ("test bars", "cost.test_lot"),
        ("mutation", "iga.mutation_rate"),
    ],
)
def test_the_search_leads_to_a_field_that_was_out_of_sight(edit, words, path):
    def find(form):
        hit("Ctrl+F")
        write(f"{words}\n")
        assert QApplication.focusWidget() is form.field(path)
        assert form.field(path).isVisible()

    assert edit(project([], shop_template()), find).undo_stack.count() == 0


def test_a_value_is_assumed_until_it_is_changed_or_confirmed(edit):
    box = typical_furnace("box", "Box")

    def correct(form):
        form.type("furnace[0].uniformity_c", "8")
        said = form.dialog.findChild(Remark).text()
        assert "heating rate" in said
        assert "uniformity" not in said
        form.tab("Shifts")
        form.type("furnace[0].shifts[0].to", "18:00")

    corrected = edit(project([], replace(shop_template(), furnaces=(box,))), correct).project
    assert set(box.assumed) - set(corrected.settings.furnaces[0].assumed) == {"uniformity_c", "shifts"}
    confirmed = edit(corrected, lambda form: form.click("They are right")).project
    assert confirmed.settings.furnaces[0] == replace(corrected.settings.furnaces[0], assumed=())
