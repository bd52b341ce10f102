"""`htcp learn`, on tables of past results and on a project."""

import pytest
from msgspec.structs import replace
from openpyxl import Workbook

from htcp_engine.files.past_results import read_past_results
from htcp_engine.files.project_file import write_project
from tests.made_up_years import as_csv, timed_history, year
from tests.makers import furnace, line, project, settings

HEAD = "charge,recipe,temperature_c,set_point_c,pieces,failed\n"


def test_a_table_gives_each_recipe_its_counts_and_the_planted_one_a_factor(htcp, folder):
    rows = year(3, charges=400, recipes=2)
    (folder / "past.csv").write_text(as_csv(rows))
    planted, other = htcp("learn past.csv --json").json["recipes"]
    own = [row for row in rows if row.recipe == "R0"]
    assert (planted["pieces"], planted["failed"]) == (sum(r.pieces for r in own), sum(r.failed for r in own))
    assert (planted["mismatch_factor"], other["mismatch_factor"]) == (pytest.approx(3.5, abs=0.8), None)
    assert f"factor {planted['mismatch_factor']:g}" in htcp("learn past.csv").out


def test_a_project_gives_its_times_too(htcp, folder):
    made = project([line("A")], settings(furnace(heating_c_per_h=150)))
    write_project(folder / "empty.htcp", made)
    assert "no first-time results" in htcp("learn empty.htcp").out
    write_project(folder / "shop.htcp", replace(made, history=timed_history(1)))
    found = htcp("learn shop.htcp --json").json
    assert (found["furnaces"][0]["pieces"], found["times"][0]["proposed"]) == (200, pytest.approx(110, abs=3))
    assert "Slower than planned" in htcp("learn shop.htcp").out


def test_tables_are_read_as_a_shop_writes_them(folder):
    german = (
        "Prüfbuch\n\nCharge;Werkstoff;Temperatur (°C);Sollwert;Stück;Fehlerhaft;Ofen\n7;1.0619;1.080;1082,5;1.200;3;K2"
    )
    (folder / "de.csv").write_text(german, encoding="cp1252")
    assert read_past_results(folder / "de.csv", settings()).rows == (("7", "K2", "1.0619", "", 1080, 1082.5, 1200, 3),)
    book = Workbook()
    book.active.append(["Load", "Grade", "Temperature °F", "set_point_f", "Qty", "Rejects"])
    book.active.append([7, "WCB", 1652, 1670, 4, 0])
    book.save(folder / "us.xlsx")
    assert read_past_results(folder / "us.xlsx", settings()).rows == (("7", "", "WCB", "", 900, 910, 4, 0),)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (HEAD + "1,A,900,900,4,0\n2,A,900,900,4,5", "row 3: More failed (5) than there were pieces (4)."),
        (HEAD + "1,A,900,900,4,", "row 2: failed is empty."),
        (HEAD + ",A,900,900,4,1", "row 2: charge is empty."),
        (HEAD + "1,A,hot,900,4,0", 'row 2: temperature_c "hot" is not a number.'),
        (HEAD + "1,A,900,9000,4,0", "row 2: set_point_c must be at most"),
        (HEAD + "1,A,900,900,4,-1", "row 2: failed must be at least 0."),
        (HEAD + "1,A,900,900,4.5,1", "row 2: pieces must be a whole number."),
        (HEAD + "1,A,900,900,4,x\n" * 13, "3 more rows have a fault."),
        (HEAD, "has headings, but no results."),
        ("charge,recipe,temperature_c,pieces,failed\n1,A,900,4,0", "row 1: The column set_point_c is missing."),
        ("qty," + HEAD + "1,1,A,900,900,4,0", "row 1: Two columns may be pieces."),
    ],
)
def test_wrong_input_is_refused_with_file_row_and_cause(htcp, folder, text, said):
    (folder / "past.csv").write_text(text)
    status, out, err = htcp("learn past.csv")
    assert (status, out) == (2, "")
    assert err.startswith("past.csv") and said in err
