"""What HTCP shows or exports in German and Chinese is read back, in any language, and what it stores stays English."""

from datetime import datetime

import msgspec
import pytest
from msgspec.structs import replace

from htcp_engine.files.catalogues import load_language
from htcp_engine.files.exports import write_orders
from htcp_engine.files.orders import read_orders
from htcp_engine.files.orders.formats import load_sheets, sheets_in_text
from htcp_engine.files.orders.table import read_table
from htcp_engine.files.orders.typed import read_typed_cells
from htcp_engine.model.columns import COLUMNS, REQUIRED, to_iso
from htcp_engine.model.row import Row, Unread
from htcp_engine.model.settings import COOLINGS, Recipe, Shop
from htcp_engine.model.words import OWN_WORDS, cell_word, yes_or_no
from htcp_engine.text.language import ENGLISH, Language, in_language
from htcp_engine.text.units import IMPERIAL, METRIC, dated, day_and_year
from tests.makers import line, project, settings

STEPS = tuple({column: word} for column in ("treatment", "family") for word in OWN_WORDS[column])
SHOP = replace(settings(), recipes=(Recipe("Every word", STEPS),))


@pytest.fixture(params=["de", "zh"])
def language(request):
    return load_language(request.param)


def typed(column, text, shop=SHOP):
    return read_typed_cells(column, [text], shop, decimal_mark=".", day_first=True)[0][column]


def table_of(headings, cells):
    return read_table(sheets_in_text("\t".join(headings) + "\n" + "\t".join(cells))[0], SHOP)


@pytest.mark.parametrize("units", [METRIC, IMPERIAL])
def test_every_heading_is_read_back_among_all_and_beside_the_needed_ones(language, units):
    with in_language(language):
        headings = {name: column.heading(units) for name, column in COLUMNS.items()}
    assert not any(headings[name] == column.heading(units) for name, column in COLUMNS.items())
    for names in (list(COLUMNS), *([*REQUIRED, name] for name in COLUMNS if name not in REQUIRED)):
        table = table_of([headings[name] for name in names], ["1"] * len(names))
        assert (table.fields, table.questions) == (names, [])
        measured = [column for column in table.columns if column.field.measure]
        assert [one.style.unit for one in measured] == [units.symbol(one.field.measure) for one in measured]


@pytest.mark.parametrize("system", ["metric", "imperial"])
def test_an_export_imports_again_in_its_language_and_in_english(tmp_path, language, system):
    words = zip(OWN_WORDS["treatment"], COOLINGS * 3, OWN_WORDS["family"] * 3, strict=False)
    lines = [
        line(f"A{at}", treatment=treatment, cooling=cooling, family=family, on_hold=True, due=datetime(2027, 3, 4, 6))
        for at, (treatment, cooling, family) in enumerate(words)
    ]
    shop, path = replace(SHOP, shop=Shop(units=system)), tmp_path / "orders.xlsx"
    with in_language(language):
        write_orders(path, project(lines, shop))
        assert list(read_orders(path, shop).lines) == lines
    assert list(read_orders(path, shop).lines) == lines
    assert {"temper", "water", "stainless", "yes"}.isdisjoint(cell for row in load_sheets(path)[0].rows for cell in row)


def test_what_a_cell_shows_can_be_typed(language):
    with in_language(language):
        for column, words in OWN_WORDS.items():
            assert tuple(typed(column, cell_word(column, word, SHOP)) for word in words) == words
        assert [typed("on_hold", yes_or_no(flag)) for flag in (True, False)] == [True, None]
        for moment in (datetime(2027, month, 3, 14, 30) for month in range(1, 13)):
            assert typed("due", dated(moment)) == to_iso(moment)
            assert typed("due", day_and_year(moment)) == to_iso(moment.date())


def test_a_word_of_the_shops_own_recipes_stays_as_it_is():
    shop = replace(SHOP, recipes=(Recipe("GS-45", ({"treatment": "Anlassen"}, {"treatment": "temper"})),))
    with in_language(load_language("de")):
        assert (typed("treatment", "Anlassen", shop), cell_word("treatment", "temper", shop)) == ("Anlassen", "temper")


def test_a_language_that_the_shop_added_is_read_back():
    words = {("column", "Piece weight"): "Poids", ("cooling", "water"): "eau", ("in a cell", "yes"): "oui"}
    with in_language(Language("fr", entries={key: (text,) for key, text in words.items()})):
        headings = [COLUMNS[name].heading() for name in (*REQUIRED, "on_hold")]
        cells = table_of(headings, ["A", "12", "900", "eau", "oui"]).rows[0].cells
    assert cells == {"id": "A", "weight_kg": 12, "temperature_c": 900, "cooling": "water", "on_hold": True}


def test_why_a_cell_is_unread_is_stored_in_english_and_shown_in_the_current_language():
    stored = b'{"unread":{"weight_kg":{"text":"{x}","cause":"Piece weight \\"{x}\\" is not a number."}}}'
    with in_language(load_language("de")):
        row = Row(unread={"weight_kg": typed("weight_kg", "{x}")})
        assert msgspec.json.decode(stored, type=Row) == row
        assert row.unread["weight_kg"].cause == "Stückgewicht: „{x}“ ist keine Zahl."
        assert Unread("x", "No catalogue has this.").cause == "No catalogue has this."
    with in_language(ENGLISH):
        assert row.unread["weight_kg"].cause == 'Piece weight "{x}" is not a number.'
