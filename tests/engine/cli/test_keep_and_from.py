import json
from pathlib import Path
from random import Random

import pytest

from tests.engine.cli.conftest import NO_SECTIONS


@pytest.fixture
def first(plan):
    return plan("--json").json


def save(made, encoding="utf-8"):
    Path("plan.json").write_text(json.dumps(made), encoding=encoding)


def edit_orders(old, new):
    Path("orders.csv").write_text(Path("orders.csv").read_text().replace(old, new))


@pytest.mark.parametrize("option", ["--keep", "--from"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_whole_plan_comes_back_as_it_was(plan, first, option, encoding):
    save(first, encoding)
    again = plan(f"--json {option} plan.json").json
    assert (again["charges"], again["cost"], again["messages"]) == (first["charges"], first["cost"], [])


def test_the_rest_is_planned_round_a_kept_charge(plan, first):
    kept = first["charges"][0] | dict.fromkeys(("loaded", "start"), "2027-01-04T07:00") | {"end": "2027-01-04T09:00"}
    save({"charges": [kept]})
    stays, other = plan("--json --keep plan.json").json["charges"]
    assert (stays, other["loaded"]) == (kept, "2027-01-04T09:00")


def test_a_kept_charge_that_breaks_a_rule_stays_and_is_flagged(plan, first):
    save(first)
    edit_orders("B,1,900", "B,1,1140")
    again = plan("--json --keep plan.json").json
    assert [charge["pieces"] for charge in again["charges"]] == [charge["pieces"] for charge in first["charges"]]
    assert "5,140 kg is 140 kg over F1's capacity" in again["messages"][0]


def test_a_stale_plan_is_mended_and_the_message_names_what_is_gone(plan, first):
    save(first)
    edit_orders("B,1,900", "NEW,1,1140")
    again = plan("--json --from plan.json").json
    assert sorted(charge["load_kg"] for charge in again["charges"]) == [4000, 4500]
    assert again["messages"] == ["plan.json names 1 line that the orders no longer have: B."]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"furnace": "F9"}, 'no furnace called "F9"'),
        ({"pieces": [{"id": "GONE", "quantity": 1}]}, "GONE is not among the orders"),
        ({"pieces": [{"id": "HEAVY", "quantity": 2}]}, "HEAVY has 1 piece, but 2 are kept"),
        ({"pieces": [{"id": "HEAVY", "quantity": 1}] * 2}, "HEAVY twice"),
        ({"pieces": [{"id": "HEAVY", "quantity": 0}]}, "quantity"),
        ({"pieces": []}, "pieces"),
        ({"set_point_c": float("nan")}, "set_point_c"),
        ({"loaded": "Monday"}, '"loaded" must be a local time'),
        ({"loaded": "2027-01-04T06:00+01:00"}, '"loaded" must be a local time'),
        ({"end": "9999-12-31T23:59"}, '"end" must be a local time'),
        ({"end": "2027-01-01T06:00"}, "not in that order"),
    ],
)
def test_a_wrong_kept_charge_is_refused_by_file_number_and_cause(plan, first, change, said):
    first["charges"][1] |= change
    save(first)
    status, out, err = plan("--keep plan.json")
    assert (status, out) == (2, "")
    assert err.startswith(f"orders.csv: {NO_SECTIONS}plan.json, charge 2: ")
    assert said in err


@pytest.mark.parametrize("content", [b"", b"[]", b'{"charges": 3}', b'{"charges": [{}]}', b"\xff\x00\xfe", b"[" * 9999])
def test_a_file_that_is_no_plan_is_refused(plan, content):
    Path("plan.json").write_bytes(content)
    status, _, err = plan("--from plan.json")
    assert status == 2
    assert err.startswith(f"orders.csv: {NO_SECTIONS}plan.json")


def test_a_mangled_plan_gives_a_plan_or_a_message(plan, first):
    dice, statuses = Random(1), set()
    odd = [None, -1, 0, 1e300, 10**30, "", "\ud800", "B", "1951-01-01T00:00", "2390-01-01", [], {}, True, 2.5]
    for _ in range(120):
        made = json.loads(json.dumps(first))
        charge = dice.choice(made["charges"])
        where = dice.choice([charge, charge, dice.choice(charge["pieces"])])
        where[dice.choice(list(where))] = dice.choice(odd)
        save(made)
        statuses.add(plan(f"{dice.choice(['--keep', '--from'])} plan.json").status)
    assert statuses == {0, 2}
