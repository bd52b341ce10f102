"""What a script for HTCP 1.0.0 may count on. Later releases add to it, so nothing here is ever changed."""

import json
from datetime import datetime
from threading import Event

import pytest

from htcp_engine import Charge, InputError, Pieces, evaluate, read_problem, solve

PLAN = "method seed seconds cost bound proven stopped messages terms charges waiting"
TERMS = "unused mismatch waiting late left_due energy changeover split"
CHARGE = """name furnace cooling treatment family set_point_c central hold_h load_kg fill variance fitness
    loaded start end pieces"""
LINE = """id part description grade quantity weight_kg treatment family temperature_c temperature_min_c
    temperature_max_c cooling due days ready priority hold_h hold_max_h section_mm volume_m3 heating_max_c_per_h
    after gap_min_h gap_max_h keep_together on_hold furnaces recipe customer heat_no note"""
SET = "cooling treatment family furnace low_c high_c count weight_kg rank score optimum ga iga"


def lacking(found, keys):
    return [key for key in keys.split() if key not in found]


def test_the_json_of_a_plan_keeps_its_keys(plan):
    found = plan("--json --seed 1 --threads 1").json
    assert lacking(found, PLAN) + lacking(found["terms"], TERMS) + lacking(found["charges"][0], CHARGE) == []
    assert lacking(found["charges"][0]["pieces"][0], "id quantity") == []
    assert lacking(found["waiting"][0], "id quantity reason") == []


def test_the_json_of_orders_and_of_a_study_keeps_its_keys(htcp):
    assert lacking(htcp("orders orders.csv --settings shop.toml --sheet Orders --json").json[0], LINE) == []
    study = htcp("study orders.csv --settings shop.toml --runs 1 --seed 1 --threads 1 --json").json
    assert lacking(study, "runs stopped sets") + lacking(study["sets"][0], SET) == []
    assert lacking(study["sets"][0]["iga"], "best mean worst seconds") == []


@pytest.mark.parametrize("option", ["--keep", "--from"])
def test_a_plan_file_needs_no_later_key(plan, folder, option):
    times = {"loaded": "2027-01-04T06:00", "start": "2027-01-04T06:00", "end": "2027-01-04T08:00"}
    charge = {"furnace": "F1", "set_point_c": 1000, **times, "pieces": [{"id": "C", "quantity": 3}]}
    (folder / "plan.json").write_text(json.dumps({"charges": [charge]}))
    assert charge.items() <= plan(f"--json {option} plan.json").json["charges"][0].items()


def test_the_python_names_keep_their_arguments_and_attributes():
    problem, seen = read_problem(orders="orders.csv", settings="shop.toml", sheet=None), []
    assert (problem.start, problem.lines[0].id) == (datetime(2027, 1, 4, 6), "00417")
    times = {"loaded": problem.start, "start": problem.start, "end": datetime(2027, 1, 4, 8)}
    kept = Charge(furnace="F1", pieces=(Pieces("C", 3),), set_point_c=1000, **times)
    search = {"seconds": None, "iterations": 20, "seed": 1, "threads": 1, "stop": Event(), "progress": seen.append}
    found = solve(problem, "iga", keep=[kept], start_from=[], steady=False, **search)
    assert (found.charges[0], found.bound, found.proven, found.messages) == (kept, None, False, ())
    assert (found.cost, found.seconds >= 0) == (found.report.cost, True)
    assert seen and lacking(dir(seen[-1]), "stage fraction cost") == []

    report = evaluate(problem=problem, charges=[kept, kept])
    assert (report.cost, report.waiting["HEAVY"], set(report.late)) == (sum(report.terms.values()), 1, set())
    assert report.breaches and all(isinstance(breach.text, str) for breach in report.breaches)
    with pytest.raises(InputError, match="no method"):
        solve(problem, method="other")
