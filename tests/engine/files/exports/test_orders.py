from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import settings as tries
from hypothesis import strategies as st
from msgspec.structs import asdict, replace
from openpyxl import load_workbook

from htcp_engine.errors import InputError
from htcp_engine.files.exports import write_blank_workbook, write_orders, write_workbook
from htcp_engine.files.orders import read_orders
from htcp_engine.files.samples import sample_project
from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.columns import COLUMNS
from htcp_engine.model.row import Row, Unread
from htcp_engine.model.settings import Shop
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, furnace, line, project, settings
from tests.problems import random_problem

AWKWARD = [
    "=1+1",
    "+49 30",
    "-5",
    "@SUM(A1)",
    "00417",
    "1E5",
    "2027-01-04",
    "<b>x</b>",
    "泵体 Müller",
    "_x000D_",
    "TRUE",
]


def again(folder, lines, shop=None, write=write_orders):
    made = project(lines, shop)
    write(folder / "out.xlsx", made)
    return list(read_orders(folder / "out.xlsx", made.settings).lines)


@pytest.mark.parametrize("seed", range(30))
def test_exported_orders_import_again_unchanged(tmp_path, seed):
    problem = random_problem(seed, through=False)
    assert again(tmp_path, problem.lines, problem.settings) == list(problem.lines)


@pytest.mark.parametrize("seed", range(8))
def test_orders_in_pounds_and_fahrenheit_import_again_unchanged(tmp_path, seed):
    problem = random_problem(seed, through=False)
    back = again(tmp_path, problem.lines, replace(problem.settings, shop=Shop(units="imperial")))
    assert [asdict(one) for one in back] == [asdict(one) for one in problem.lines]


def test_text_that_looks_like_something_else_imports_again_as_it_was(tmp_path):
    lines = [line(text, part=text, heat_no=text, note=text, customer=text, description=text) for text in AWKWARD]
    assert again(tmp_path, lines) == lines


@tries(max_examples=25)
@given(
    st.lists(st.text(st.characters(categories=("L", "N", "P", "S")), min_size=1, max_size=9), min_size=1, max_size=3)
)
def test_any_note_imports_again_as_it_was(tmp_path, words):
    lines = [line("A", note="x " + " ".join(words))]
    assert again(tmp_path, lines) == lines


def test_a_due_time_of_midnight_does_not_become_the_whole_day(tmp_path):
    dues = (datetime(2027, 1, 8), date(2027, 1, 8), datetime(2027, 1, 8, 14, 30))
    lines = [line(f"L{n}", due=due) for n, due in enumerate(dues)]
    assert again(tmp_path, lines) == lines


def test_the_plans_workbook_imports_as_its_orders(tmp_path):
    lines = [line("A"), line("B", quantity=3)]
    assert again(tmp_path, lines, write=write_workbook) == lines


def test_routes_that_recipes_made_are_not_made_twice(tmp_path):
    sample = sample_project("foundry", START)
    write_orders(tmp_path / "out.xlsx", sample)
    assert read_orders(tmp_path / "out.xlsx", sample.settings).lines == tuple(state_of(sample).book.lines.values())


def test_a_cell_that_could_not_be_read_goes_out_as_it_was_typed(tmp_path):
    row = Row({"id": "A"}, {"weight_kg": Unread("heavy", "Not a number.")})
    write_orders(tmp_path / "out.xlsx", replace(project([]), rows=(row,)))
    assert [cell.value for cell in load_workbook(tmp_path / "out.xlsx")["Orders"][2]][:2] == ["A", "heavy"]


def test_a_text_too_long_for_excel_is_refused_and_not_cut(tmp_path):
    with pytest.raises(InputError, match="Note in row 2 of Orders is longer than"):
        write_orders(tmp_path / "out.xlsx", project([line("A", note="x" * 40_000)]))
    assert not list(tmp_path.iterdir())


def drop_down(book, heading):
    letter = next(cell.column_letter for cell in book["Orders"][1] if cell.value == heading)
    rule = next(rule for rule in book["Orders"].data_validations.dataValidation if f"{letter}5000" in rule.sqref)
    sheet, cells = rule.formula1.split("!")
    return [cell.value for (cell,) in book[sheet.strip("'")][cells.replace("$", "")]]


def test_the_blank_workbook_offers_the_shops_own_words(tmp_path):
    shop = replace(shop_template(), furnaces=(furnace("Pit", cooling=("polymer",)), furnace("Box")))
    write_blank_workbook(tmp_path / "blank.xlsx", shop)
    book = load_workbook(tmp_path / "blank.xlsx")
    assert drop_down(book, "Cooling") == ["air", "furnace", "oil", "water", "polymer"]
    assert drop_down(book, "Furnaces") == ["Pit", "Box"]
    assert drop_down(book, "Grade") == [recipe.name for recipe in shop.recipes]
    assert book["Orders"].max_column == len(COLUMNS)


def test_a_blank_workbook_that_was_filled_in_imports_in_the_shops_units(tmp_path):
    shop = settings(shop=Shop(units="imperial"))
    write_blank_workbook(tmp_path / "blank.xlsx", shop)
    book = load_workbook(tmp_path / "blank.xlsx")
    typed = {"Order": "00417", "Piece weight (lb)": 1000, "Temperature (°F)": 1652, "Cooling": "oil"}
    book["Orders"].append([typed.get(cell.value) for cell in book["Orders"][1]])
    book.save(tmp_path / "blank.xlsx")
    (read,) = read_orders(tmp_path / "blank.xlsx", shop).lines
    assert (read.id, read.weight_kg, read.temperature_c) == ("00417", pytest.approx(453.592, abs=1e-3), 900)


@pytest.mark.parametrize("name", ["01", "1,5", "F1, F2", "A/B", "-", "#N/A", "=F1", "f1", "\u200bPit", "Pit, 2\u200e"])
def test_a_workbook_imports_again_whatever_the_furnaces_are_called(tmp_path, name):
    lines = [line("A", furnaces=(name,)), line("B", furnaces=(name, "F1")), line("C", furnaces=("F1", name))]
    assert again(tmp_path, lines, settings(furnace(name), furnace("F1")), write_workbook) == lines
