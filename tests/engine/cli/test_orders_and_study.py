from pathlib import Path

import pytest
from openpyxl import Workbook

from htcp_engine.files.orders.choices import remember
from htcp_engine.model.choices import Choices
from htcp_engine.model.columns import COLUMNS
from htcp_engine.version import __version__
from tests.published import CASTINGS


def test_orders_gives_every_column_with_dates_in_iso(htcp):
    first, second, *_ = htcp("orders orders.csv --json").json
    assert list(first) == list(COLUMNS)
    assert {name: cell for name, cell in first.items() if cell is not None} == {
        "id": "00417",
        "quantity": 4,
        "weight_kg": 1000,
        "temperature_c": 900,
        "cooling": "air",
        "due": "2027-01-06",
        "keep_together": "yes",
    }
    assert (second["quantity"], second["due"]) == (1, "2027-01-05T14:30")


def test_a_hold_below_the_rule_by_section_stays_and_is_named(htcp, plan, folder):
    (folder / "orders.csv").write_text("id,weight_kg,temperature_c,cooling,hold_h,section_mm\nA,4000,900,air,3,200\n")
    said = "A has a hold of 3 h, but its section of 200 mm calls for 8 h. The stated hold is used."
    read, planned = htcp("orders orders.csv --json"), plan("--json")
    assert read.json[0]["hold_h"] == 3
    assert f"orders.csv: {said}" in read.err
    assert said in planned.err
    assert said in planned.json["messages"]


def test_the_table_of_orders_has_only_the_columns_in_use(htcp):
    heading, _, first, *_, totals = htcp("orders orders.csv").out.splitlines()
    assert "Piece weight (kg)" in heading
    assert "Customer" not in heading
    assert first.split() == ["00417", "4", "1,000", "900", "air", "2027-01-06", "yes"]
    assert totals == "4 lines, 9 pieces, 18.4 t"


def test_a_note_cannot_steer_the_terminal(htcp):
    Path("orders.csv").write_text("id,weight_kg,temperature_c,cooling,note\nA,1,900,air,red\x1b[31m\n")
    status, out, _ = htcp("orders orders.csv")
    assert status == 0
    assert "\x1b" not in out


def test_a_bad_cell_is_named_by_file_and_row(htcp):
    Path("orders.csv").write_text("id,weight_kg,temperature_c,cooling\nA,1,900,air\nB,-5,900,air\n")
    status, out, err = htcp("orders orders.csv --json")
    assert (status, out) == (2, "")
    assert "orders.csv" in err
    assert "row 3" in err.lower()


def test_what_was_skipped_is_told_beside_the_json(htcp):
    Path("orders.csv").write_text("id,weight_kg,temperature_c,cooling,Salesman\nA,1,900,air,Lee\n")
    outcome = htcp("orders orders.csv --json")
    assert len(outcome.json) == 1
    assert "Salesman" in outcome.err


def test_what_the_planner_settled_in_the_window_is_used(htcp):
    headings = ["id", "weight_kg", "temperature_c", "cooling", "due"]
    Path("orders.csv").write_text(f"{','.join(headings)}\nA,1,900,air,03/04/2027\n")
    assert htcp("orders orders.csv").status == 2
    remember(headings, Choices(date_order="dmy"))
    assert htcp("orders orders.csv --json").json[0]["due"] == "2027-04-03"


def test_one_of_several_sheets_is_chosen_by_name(htcp):
    book = Workbook()
    for name in ("May", "June"):
        sheet = book.create_sheet(name)
        sheet.append(["id", "weight_kg", "temperature_c", "cooling"])
        sheet.append([f"{name}-1", 10, 900, "air"])
    book.save("orders.xlsx")
    assert "--sheet" in htcp("orders orders.xlsx").err
    assert [one["id"] for one in htcp("orders orders.xlsx --sheet june --json").json] == ["June-1"]


def test_the_study_of_the_published_charge(htcp):
    rows = "".join(f"{name},{kg},{soak},oil,{days}\n" for name, (kg, soak, days) in CASTINGS.items())
    Path("orders.csv").write_text(f"id,weight_kg,temperature_c,cooling,days\n{rows}")
    found = htcp("study orders.csv --settings shop.toml --runs 2 --json").json
    best = found["sets"][0]
    assert (found["runs"], best["cooling"], best["count"], best["weight_kg"], best["rank"]) == (2, "oil", 9, 4842, 1)
    assert best["high_c"] - best["low_c"] == 100
    assert best["score"] == pytest.approx(sum(kg / days for kg, _, days in CASTINGS.values()), abs=1e-3)
    assert list(best["ga"]) == list(best["iga"]) == ["best", "mean", "worst", "seconds"]
    assert round(best["optimum"], 3) == round(best["iga"]["worst"], 3) == 0.120
    out = htcp("study orders.csv --settings shop.toml --runs 2").out
    assert all(text in out for text in ("Candidate sets", "IGA worst", "variance 466.7", "urgency term 0.916"))


def test_the_version(htcp):
    assert htcp("--version") == (0, f"HTCP {__version__}\n", "")
