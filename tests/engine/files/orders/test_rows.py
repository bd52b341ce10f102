import pytest
from msgspec.structs import replace

from htcp_engine.files.orders import read_orders
from tests.order_files import CLEAN, SHOP, column_in, lines_in, refusal_of, text_file

BY_GRADE = "Order;Qty;Weight;Grade;Note", "WO1;1;100;WCB;", "WO2;1;100;WCB;"


@pytest.mark.parametrize(
    "title",
    [
        "Open orders, week 1\n",
        "Report;Heat treatment orders;Date;04.01.2027",
        "Customer:;all\nOrder:;all\nDue:;any",
        "A title, with, more, commas, than, there, are, columns",
        '"A title with one quotation mark',
        "Total pieces;15",
        "热处理计划表",
        "\n" * 300,
    ],
)
def test_titles_are_skipped(tmp_path, clean, title):
    assert lines_in(text_file(tmp_path, title, *CLEAN)) == clean


@pytest.mark.parametrize(
    "footer",
    [
        *("Total;15;3289.5;;;", ";15;3289.5", "Σ;15;3289.5", "Gesamtgewicht;;8865", "合计;15;3289.5"),
        *("Subtotal oil;2;427.5;;oil", "Average;5;1096.5;993", ";;;;Total;3", "(3 rows affected)", "=====;===;==="),
        *("Printed by;jsmith;04.01.2027", "Seite 1 von 1;;;;;04.01.2027", "Filter: Plant = 1;Status = open;Type = HT"),
    ],
)
def test_totals_and_footers_are_skipped(tmp_path, clean, footer):
    assert lines_in(text_file(tmp_path, *CLEAN, footer)) == clean


def test_page_breaks_are_skipped_and_named(tmp_path, clean):
    path = text_file(
        tmp_path, "List, page 1", *CLEAN[:2], "Carried forward;2;427.5", "\fList, page 2", *CLEAN[::2], CLEAN[3]
    )
    orders = read_orders(path, SHOP)
    assert orders.lines == clean
    assert set(orders.notes[:-1]) == {
        "Skipped as a title: rows 1, 5.",
        "Skipped as a total: row 4.",
        "Skipped as a repeated heading: row 6.",
    }


@pytest.mark.parametrize("name", ["Total-7", "SUM 2", "END", "Page 4"])
def test_an_order_whose_id_sounds_like_a_footer_is_read(tmp_path, name):
    assert column_in(text_file(tmp_path, *BY_GRADE, f"{name};1;70;WCB;"), "id") == ["WO1", "WO2", name]


@pytest.mark.parametrize("row", [";2;70;WCB;", ";1;100;WCB;", ";1;5;WCB;total rush", "WO3", "WO3 1 100 WCB"])
def test_a_row_that_may_be_an_order_is_refused_not_skipped(tmp_path, row):
    assert "Row 4: " in refusal_of(text_file(tmp_path, *BY_GRADE, row))


@pytest.mark.parametrize("head", ["Order;Weight;Qty;Temp;Cooling", ";;lb;°F;"])
def test_rows_under_other_headings_or_units_are_refused(tmp_path, head):
    assert "Row 6: It stands under other headings" in refusal_of(text_file(tmp_path, *CLEAN, head, "WO4;5;5;900;air"))


def test_an_order_that_was_sorted_above_the_headings_is_no_title(tmp_path):
    assert "Row 1: It looks like an order" in refusal_of(text_file(tmp_path, CLEAN[1], CLEAN[0], *CLEAN[2:]))


def test_an_empty_cell_does_not_take_the_value_above(tmp_path):
    assert "Row 5: Cooling is missing" in refusal_of(text_file(tmp_path, *CLEAN, "WO4;1;5;900;;"))
    orders = read_orders(text_file(tmp_path, *CLEAN, "WO4;;5;900;air;"), SHOP)
    assert (orders.lines[-1].quantity, orders.lines[-1].due) == (1, None)
    assert orders.notes[:-1] == ("No quantity is given, so it is one piece: row 5.",)


def test_every_fault_is_listed_under_the_number_that_the_spreadsheet_shows(tmp_path):
    path = text_file(tmp_path, "Title", "", *CLEAN, "", "WO1;1;5;900;air", "WO5;2.5;0;900;air")
    assert [text.strip() for text in refusal_of(path).splitlines()[1:]] == [
        "Row 8: The id WO1 is used twice: it is already in row 4.",
        "Row 9: Pieces must be a whole number. Piece weight must be above 0.",
    ]


def test_the_use_of_an_example_recipe_is_pointed_out(tmp_path):
    shop = replace(SHOP, recipes=tuple(replace(recipe, example=True) for recipe in SHOP.recipes))
    assert "Example recipes are used: WCB." in read_orders(text_file(tmp_path, *BY_GRADE), shop).notes[-1]


def test_a_grade_gives_its_steps_and_a_fault_in_them_is_told_once(tmp_path):
    lines = lines_in(text_file(tmp_path, BY_GRADE[0], "WO1;4;100;lcc;"))
    assert [(one.id, one.after, one.temperature_c) for one in lines] == [("WO1/1", "", 910), ("WO1/2", "WO1/1", 630)]
    message = refusal_of(text_file(tmp_path, BY_GRADE[0], "WO1;4;0;LCC;", "WO2;1;5;GX5;"))
    assert message.count("must be above 0") == message.count('no recipe called "GX5"') == 1


def test_orders_of_equal_weight_are_no_totals_where_none_names_a_treatment(tmp_path):
    rows = "W1;1;100;", "W2;1;100;", "W3;2;200;", "W4;1;50;", ";5;450;"
    refusal = refusal_of(text_file(tmp_path, "Order;Qty;Weight;Grade", *rows))
    assert [row for row in range(2, 7) if f"Row {row}:" in refusal] == [2, 3, 4, 5]
