import pytest

from htcp_engine.files.orders import read_orders
from htcp_engine.files.orders.choices import remember
from htcp_engine.model.choices import UNUSED, Choices
from tests.order_files import SHOP, column_in, refusal_of, text_file, with_column

REST = "Weight (kg);Temp;Cooling"


@pytest.mark.parametrize(
    "heading", ["Qty Open", "Bal Qty", "Outstanding", "Restmenge", "Offene Stückzahl", "未完成数量"]
)
def test_the_open_pieces_are_planned_and_a_line_with_none_is_left_out(tmp_path, heading):
    orders = read_orders(with_column(tmp_path, 6, heading, "1", "0", ""), SHOP)
    assert [(line.id, line.quantity) for line in orders.lines] == [("WO1", 1), ("WO3", 12)]
    assert "Left out, as no piece is open: row 3." in orders.notes


def test_an_open_quantity_alone_is_enough(tmp_path):
    assert column_in(with_column(tmp_path, 1, "Qty Open", "3", "0", "5"), "quantity") == [3, 5]


@pytest.mark.parametrize("cell", ["-1", "1.5", "some"])
def test_an_impossible_open_quantity_is_a_fault(tmp_path, cell):
    assert "Row 3: Open pieces" in refusal_of(with_column(tmp_path, 6, "Qty Open", "1", cell, "2"))


def test_a_total_weight_is_that_of_the_ordered_pieces(tmp_path):
    path = text_file(tmp_path, "Order;Qty Ord;Qty Open;Total weight (kg);Temp;Cooling", "A;6;2;600;900;air")
    assert column_in(path, "weight_kg") == [100]


def test_a_choice_of_release_1_still_reads_the_open_pieces(tmp_path):
    headings = f"Order;Order qty;Open qty;{REST}"
    remember(headings.split(";"), Choices(columns={1: UNUSED, 2: "quantity"}))
    assert column_in(text_file(tmp_path, headings, "A;6;2;50;900;air", "B;6;0;50;900;air"), "quantity") == [2]


def test_a_line_after_one_with_no_open_pieces_may_start_at_once(tmp_path):
    rows = "H;0;;;50;900;water", "T;6;H;8;50;600;air", "S;6;T;;50;550;air"
    orders = read_orders(text_file(tmp_path, f"Order;Qty Open;After;Max gap (h);{REST}", *rows), SHOP)
    assert [(line.id, line.after, line.gap_max_h) for line in orders.lines] == [("T", "", None), ("S", "T", None)]
    assert any("T may start at once" in note and "gap" in note for note in orders.notes)
