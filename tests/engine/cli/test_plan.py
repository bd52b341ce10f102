import os

import pytest
from msgspec.structs import replace
from openpyxl import load_workbook

from htcp_engine.files.project_file import write_project
from htcp_engine.model.row import Row
from tests.engine.cli.conftest import NO_SECTIONS
from tests.makers import line, project


def test_the_json_has_the_charges_their_figures_and_what_waits(plan):
    made = plan("--json --seed 7").json
    assert (made["method"], made["seed"], made["bound"], made["messages"]) == ("iga", 7, None, [])
    assert made["cost"] == pytest.approx(sum(made["terms"].values()))
    air = next(charge for charge in made["charges"] if charge["cooling"] == "air")
    assert sorted(air["pieces"], key=str) == [{"id": "00417", "quantity": 4}, {"id": "B", "quantity": 1}]
    figures = {key: air[key] for key in ("furnace", "set_point_c", "central", "hold_h", "load_kg", "fill", "variance")}
    assert list(figures.values()) == ["F1", 900, "00417", 2, 4900, 0.98, 25]
    times = [(charge["loaded"], charge["start"], charge["end"]) for charge in made["charges"]]
    assert times == [
        ("2027-01-04T06:00", "2027-01-04T06:00", "2027-01-04T08:00"),
        ("2027-01-04T08:00", "2027-01-04T08:00", "2027-01-04T10:00"),
    ]
    [waiting] = made["waiting"]
    assert (waiting["id"], waiting["quantity"]) == ("HEAVY", 1)
    assert "9,000 kg" in waiting["reason"]


def test_the_tables_show_each_charge_the_reasons_and_the_totals(plan):
    status, out, err = plan()
    assert (status, err) == (0, f"orders.csv: {NO_SECTIONS}")
    assert "900 °C, hold 2 h, air cooling; 4,900 kg, 98 % full" in out
    assert "Too heavy" in out
    assert "2 charges, 9.4 t, 94 % full" in out


def test_the_tables_use_the_shops_units_and_the_json_never_does(plan, folder):
    with (folder / "shop.toml").open("a") as file:
        file.write('[shop]\nunits = "imperial"\n')
    assert "1652 °F" in plan().out
    assert {charge["set_point_c"] for charge in plan("--json").json["charges"]} == {900, 1000}


def test_without_settings_it_plans_for_the_template_shop(htcp, folder):
    (folder / "orders.csv").write_text("id,weight_kg,temperature_c,cooling,days\nA,4000,900,air,1\n")
    made = htcp("plan orders.csv --method ga --iterations 5 --json").json
    assert {charge["furnace"] for charge in made["charges"]} == {"Furnace 1"}


def test_the_default_method_is_the_hybrid(htcp):
    made = htcp("plan orders.csv --settings shop.toml --iterations 20 --json").json
    assert (made["method"], len(made["charges"])) == ("hybrid", 2)


def test_the_workbook_holds_the_plan_that_is_printed(plan):
    made = plan("--json --xlsx plan.xlsx").json
    rows = list(load_workbook("plan.xlsx")["Loads"].values)[1:]
    printed = [(c["name"], part["id"], part["quantity"]) for c in made["charges"] for part in c["pieces"]]
    assert [(row[0], row[4], row[5]) for row in rows] == printed


def test_the_workbook_never_replaces_the_orders(plan, folder):
    before = (folder / "orders.csv").read_bytes()
    assert plan("--xlsx ./orders.csv").status == 2
    assert (folder / "orders.csv").read_bytes() == before


def test_a_workbook_that_cannot_be_written_does_not_cost_the_plan(plan, folder):
    (folder / "plan.xlsx").mkdir()
    status, out, err = plan("--xlsx plan.xlsx")
    assert status == 2
    assert "plan.xlsx can't be written" in err
    assert "2 charges" in out


def test_a_project_is_planned_round_its_pins_and_without_its_faulty_rows(htcp, folder):
    saved = project([line("A", 2500), line("B", 2500), line("C", 4900, days=1)], None, ("F1", {"A": 1}))
    pinned = replace(saved.charges[0], state="pinned")
    write_project("shop.htcp", replace(saved, charges=(pinned,), rows=(*saved.rows, Row({"id": "BAD"}))))
    before = (folder / "shop.htcp").read_bytes()
    made = htcp("plan shop.htcp --method iga --json").json
    assert [charge["pieces"] for charge in made["charges"]] == [[{"id": name, "quantity": 1}] for name in "AC"]
    assert made["messages"][0].startswith("Row 4 (BAD) is left out.")
    assert (folder / "shop.htcp").read_bytes() == before


def test_settings_replace_those_of_a_project(htcp):
    write_project("shop.htcp", project([line("A", 2900, days=0, priority=5)]))
    assert htcp("plan shop.htcp --method iga --json").json["charges"]
    assert not htcp("plan shop.htcp --method iga --json --settings shop.toml").json["charges"]


def test_a_project_with_no_orders_gives_an_empty_plan(htcp):
    write_project("shop.htcp", project([]))
    assert "0 charges" in htcp("plan shop.htcp --method iga").out
    assert htcp("orders shop.htcp --json").json == htcp("study shop.htcp --json").json["sets"] == []


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("plan missing.csv", "missing.csv"),
        ("plan .", "folder"),
        ("plan orders.csv --settings missing.toml", "missing.toml"),
        ("plan orders.csv --settings orders.csv", "not valid TOML"),
        ("plan orders.csv --keep missing.json", "missing.json"),
        ("plan orders.csv --method best", "--method"),
        ("plan orders.csv --seconds 1 --iterations 1", "not both"),
        ("plan orders.csv --seconds 0", "seconds"),
        ("plan orders.csv --seconds nan", "seconds"),
        ("plan orders.csv --seconds inf", "seconds"),
        ("plan orders.csv --iterations 0", "--iterations"),
        ("plan orders.csv --threads 0", "--threads"),
        ("plan orders.csv --seed one", "--seed"),
        (f"plan orders.csv --xlsx nowhere{os.sep}plan.xlsx", "folder is missing"),
        (f"plan {'x' * 300}.csv", "can't be read"),
        ("study orders.csv --runs 0", "--runs"),
        ("orders shop.toml", "shop.toml"),
        ("plan", "ORDERS"),
        ("melt", "melt"),
    ],
)
def test_wrong_input_ends_with_status_2_and_a_message(htcp, arguments, said):
    status, out, err = htcp(arguments)
    assert (status, out) == (2, "")
    assert said in err


def test_a_day_with_no_open_orders_gives_an_empty_plan_and_a_note(plan, folder):
    (folder / "orders.csv").write_text("id,weight_kg,temperature_c,cooling\n")
    outcome = plan("--json")
    assert (outcome.json["charges"], outcome.json["waiting"], outcome.json["cost"]) == ([], [], 0)
    assert "no rows" in outcome.err


def test_the_workbook_states_a_quantity_of_one(plan, htcp):
    plan("--xlsx plan.xlsx")
    assert htcp("orders plan.xlsx --settings shop.toml").err == f"plan.xlsx: {NO_SECTIONS}"
