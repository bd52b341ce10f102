import pytest

from htcp_engine.files.orders.typed import has_headers, read_typed_cells, split_block
from tests.order_files import HEADINGS, ROWS, SHOP


def typed(column, *texts, mark=".", day_first=True):
    return read_typed_cells(column, texts, SHOP, decimal_mark=mark, day_first=day_first)


@pytest.mark.parametrize(("mark", "kg"), [(".", 1250), (",", 1.25)])
def test_the_users_decimal_mark_holds_only_where_the_texts_leave_it_open(mark, kg):
    assert typed("weight_kg", "1,250", mark=mark) == [{"weight_kg": kg}]
    assert typed("weight_kg", "1,250", "2,5", mark=mark) == [{"weight_kg": 1.25}, {"weight_kg": 2.5}]


def test_the_users_date_order_holds_only_where_the_texts_leave_it_open():
    assert typed("due", "3/4/2027", day_first=False) == [{"due": "2027-03-04"}]
    assert typed("due", "3/4/2027", "13/4/2027", day_first=False)[0] == {"due": "2027-04-03"}


def test_a_typed_range_fills_three_cells():
    assert typed("temperature_c", "880-920") == [
        {"temperature_c": 900, "temperature_min_c": 880, "temperature_max_c": 920}
    ]


def test_a_block_is_split_as_excel_copies_it():
    assert split_block('a\t"b\tc"\r\n\r\nd\r\n') == [["a", "b\tc"], [""], ["d"]]


def test_a_block_has_headings_only_if_they_are_known_and_rows_follow():
    assert has_headers([["Open orders"], HEADINGS, *ROWS])
    assert not has_headers(ROWS)
    assert not has_headers([HEADINGS])
