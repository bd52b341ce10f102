import pytest

from htcp_engine.files.orders.formats import load_sheets
from htcp_engine.files.orders.table import read_table
from tests.makers import settings

ORDERS = "id,weight_kg,temperature_c,cooling,tempering temperature\nA,100,880,oil,600\nB,100,920,air,650\n"


@pytest.mark.parametrize(
    ("hours", "said"),
    [
        (None, ["with no maximum gap: rows 2, 3."]),
        (24, ["with the shop's maximum gap of 24 h: row 2.", "with no maximum gap: row 3."]),
    ],
)
def test_the_note_on_tempers_names_the_shops_gap_where_it_applies(tmp_path, hours, said):
    (path := tmp_path / "orders.csv").write_text(ORDERS)
    notes = read_table(load_sheets(path)[0], settings(temper_gap_max_h=hours)).notes
    assert [note.partition("in air, ")[2] for note in notes if "second step" in note] == said
