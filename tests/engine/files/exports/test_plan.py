import csv
import shutil
import subprocess
from datetime import date, datetime

import pytest
from msgspec.structs import replace
from openpyxl import load_workbook

from htcp_engine.errors import InputError
from htcp_engine.files.exports import write_csv, write_workbook
from htcp_engine.files.orders import read_orders
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Shop
from htcp_engine.project.execution.lifecycle import release
from tests.makers import START, furnace, line, project, settings

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(1)"]


def planned(**shop):
    lines = [
        line("007", 500, quantity=6, due=date(2027, 1, 3), part="泵体", customer='Müller, "Söhne"', note="a\nb"),
        line("B", 1000, due=date(2027, 1, 9)),
        line("Big", 9000),
    ]
    shop = settings(furnace(tare_kg=200, power_kw=100), shop=Shop(**shop))
    return release(project(lines, shop, ("F1", {"007": 4, "B": 1}), ("F1", {"007": 2})), [1])


def full_of(text):
    lines = [line(text, treatment=text, part=text, note=text, customer=text), line(text + " waits", 9000)]
    return project(lines, settings(furnace(text)), (text, {text: 1}))


def workbook(folder, made):
    write_workbook(folder / "plan.xlsx", made)
    return load_workbook(folder / "plan.xlsx")


def rows(sheet):
    headings, *body = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in body]


def flat(folder, made):
    write_csv(folder / "loads.csv", made)
    with (folder / "loads.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_charges_have_real_numbers_and_dates(tmp_path):
    first, second = rows(workbook(tmp_path, planned())["Charges"])
    wanted = {"Charge": "Charge 1", "Loaded": START, "End": datetime(2027, 1, 4, 8), "Set point (°C)": 900}
    wanted |= {"Pieces": 5, "Net (kg)": 3000, "Gross (kg)": 3200, "Fill": 0.625, "Energy (kWh)": 200}
    assert wanted.items() <= first.items()
    assert (second["Charge"], second["State"]) == ("Draft 2", "draft")


def test_loads_have_a_row_for_each_line_in_each_charge(tmp_path):
    loads = rows(workbook(tmp_path, planned())["Loads"])
    assert [(row["Charge"], row["Line"], row["Pieces"], row["Late"]) for row in loads] == [
        ("Charge 1", "007", 4, "late"),
        ("Charge 1", "B", 1, None),
        ("Draft 2", "007", 2, "late"),
    ]


def test_what_waits_has_its_reason_and_so_has_a_faulty_row(tmp_path):
    made = planned()
    big, faulty = rows(workbook(tmp_path, replace(made, rows=(*made.rows, Row({"id": "Half"}))))["Waiting"])
    assert (big["Line"], big["Net (kg)"]) == ("Big", 9000)
    assert "heavy" in big["Why it waits"]
    assert "Piece weight is missing" in faulty["Why it waits"]


def test_the_summary_adds_up(tmp_path):
    summary = {row["Figure"]: row["Whole plan"] for row in rows(workbook(tmp_path, planned())["Summary"])}
    assert (summary["Charges"], summary["Net weight (kg)"], summary["Weight waiting (kg)"]) == (2, 4000, 9000)


def test_a_charge_that_breaks_a_rule_says_so(tmp_path):
    (charge,) = rows(workbook(tmp_path, project([line("A", 5140)], None, ("F1", {"A": 1})))["Charges"])
    assert charge["Broken rules"] == "5,140 kg is 140 kg over F1's capacity."


@pytest.mark.parametrize(("paper", "code"), [("A4", 9), ("Letter", 1)])
def test_every_sheet_has_frozen_headers_and_is_set_up_to_print(tmp_path, paper, code):
    book = workbook(tmp_path, planned(paper=paper))
    assert book.sheetnames == ["Charges", "Loads", "Waiting", "Summary", "Orders"]
    for sheet in book:
        assert (sheet.freeze_panes, sheet.print_title_rows, sheet.page_setup.paperSize) == ("B2", "$1:$1", code)
        assert sheet.sheet_properties.pageSetUpPr.fitToPage


def test_the_exports_follow_the_shops_units(tmp_path):
    made = planned(units="imperial")
    first = rows(workbook(tmp_path, made)["Charges"])[0]
    assert (first["Set point (°F)"], round(first["Net (lb)"])) == (1652, 6614)
    row = flat(tmp_path, made)[0]
    assert (float(row["set_point_f"]), float(row["weight_lb"])) == (1652, 1102.311)


def test_an_empty_project_exports_its_headings(tmp_path):
    assert rows(workbook(tmp_path, project([]))["Charges"]) == []
    assert flat(tmp_path, project([])) == []


@pytest.mark.parametrize("text", [*FORMULAS, "#N/A"])
def test_text_never_becomes_a_formula_or_an_error_in_the_workbook(tmp_path, text):
    cells = [cell for sheet in workbook(tmp_path, full_of(text)) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == text} == {"s"}
    assert not [cell for cell in cells if cell.data_type in ("f", "e")]


@pytest.mark.parametrize("text", FORMULAS)
def test_text_never_becomes_a_formula_in_the_csv(tmp_path, text):
    (row,) = flat(tmp_path, full_of(text))
    assert {row[name] for name in ("furnace", "treatment", "id", "order", "part", "note")} == {f"'{text}"}


def test_control_characters_stop_neither_export(tmp_path):
    made = project([line("A", note="a\x00\x07b")], None, ("F1", {"A": 1}))
    assert rows(workbook(tmp_path, made)["Loads"])[0]["Note"] in ("a_x0000__x0007_b", "a\x00\x07b")
    assert flat(tmp_path, made)[0]["note"] == "a\ufffd\x07b"


def test_the_csv_has_a_row_for_each_line_in_each_charge(tmp_path):
    first, _, third = flat(tmp_path, planned())
    wanted = {"number": "1", "state": "released", "loaded": "2027-01-04T06:00", "id": "007", "quantity": "4"}
    wanted |= {"due": "2027-01-03", "part": "泵体", "customer": 'Müller, "Söhne"', "note": "a\nb"}
    assert wanted.items() <= first.items()
    assert (third["number"], third["state"], float(third["total_weight_kg"])) == ("", "draft", 1000)


@pytest.mark.parametrize("write", [write_workbook, write_csv])
def test_a_missing_folder_gets_a_plain_message(tmp_path, write):
    with pytest.raises(InputError, match="can't be written: its folder is missing"):
        write(tmp_path / "gone" / "out", planned())


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_reads_the_workbook_and_runs_no_formula(tmp_path):
    write_workbook(tmp_path / "plan.xlsx", full_of("=1+1"))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "csv", "plan.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=200)
    assert "Draft 1,draft,,=1+1,2027-01-04 06:00" in (tmp_path / "plan.csv").read_text(errors="replace")


@pytest.mark.parametrize(
    "names", [("Order", "Weight", "Grade"), ("#N/A",), ("=F1",), ("-",), ("n/a",), ("01",), ("A,B", "A"), ("f1", "F1")]
)
@pytest.mark.parametrize("ids", ["", "A"])
def test_the_workbook_imports_again_whatever_the_furnaces_are_called(tmp_path, names, ids):
    shop, lines = settings(*map(furnace, names)), tuple(line(name, furnaces=names[:1]) for name in ids)
    write_workbook(path := tmp_path / "plan.xlsx", project(lines, shop))
    assert read_orders(path, shop, may_be_empty=True).lines == lines


def test_the_charges_have_their_preheats_and_cooling_limits(tmp_path):
    slow = line("A", cooling="furnace", preheat_c=400, preheat_h=1.5, cooling_max_c_per_h=50)
    shop = settings(furnace(cooling=("air", "furnace")))
    write_workbook(tmp_path / "plan.xlsx", project([slow, line("B")], shop, ("F1", {"A": 1}), ("F1", {"B": 1})))
    rows = load_workbook(tmp_path / "plan.xlsx")["Charges"].values
    columns = {heading: cells for heading, *cells in zip(*rows, strict=True)}
    assert columns["Preheat (°C)"] == [400, None]
    assert columns["Preheat hold (h)"] == [1.5, None]
    assert columns["Fastest cooling (°C/h)"] == [50, None]
