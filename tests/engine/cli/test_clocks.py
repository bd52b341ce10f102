import json
from pathlib import Path

import pytest

from tests.engine.cli.conftest import SETTINGS


def shop(start="2027-10-31T00:30:00", zone="Europe/Berlin"):
    Path("shop.toml").write_text(SETTINGS.replace("2027-01-04T06:00:00", f'{start}\ntime_zone = "{zone}"'))


@pytest.mark.parametrize("option", ["--keep", "--from"])
def test_the_repeated_hour_has_its_offset_and_comes_back_as_it_was(plan, option):
    shop()
    first = plan("--json").json
    times = [(charge["start"][11:], charge["end"][11:]) for charge in first["charges"]]
    assert times == [("00:30", "02:30+02:00"), ("02:30+02:00", "03:30")]
    Path("plan.json").write_text(json.dumps(first))
    again = plan(f"--json {option} plan.json").json
    assert (again["charges"], again["messages"]) == (first["charges"], [])


def test_a_plan_may_start_in_the_second_of_the_two_hours(plan):
    shop("2027-10-31T02:30:00+01:00")
    charge = plan("--json").json["charges"][0]
    assert (charge["start"], charge["end"]) == ("2027-10-31T02:30+01:00", "2027-10-31T04:30")


@pytest.mark.parametrize(
    ("end", "cause"),
    [
        ("2027-10-31T02:30", "comes twice in Europe/Berlin: write 2027-10-31T02:30+02:00 or 2027-10-31T02:30+01:00"),
        ("2028-03-26T02:30", "which the clocks skip in Europe/Berlin"),
        ("2027-10-31T04:30+01:00", "must be a local time"),
        ("2027-10-31T00:30Z", "must be a local time"),
    ],
)
def test_a_time_that_is_in_doubt_is_refused(plan, end, cause):
    shop()
    Path("plan.json").write_text(json.dumps({"charges": [plan("--json").json["charges"][0] | {"end": end}]}))
    refused = plan("--keep plan.json")
    assert (refused.status, 'charge 1: "end"' in refused.err, cause in refused.err) == (2, True, True)


def test_an_unknown_zone_and_a_needless_offset_are_refused_by_name(plan):
    shop(zone="Europe/Berlim")
    assert 'time_zone: there is no time zone called "Europe/Berlim". Did you mean Europe/Berlin?' in plan().err
    shop("2027-10-30T02:30:00+02:00")
    assert "planning, start: it must be local time" in plan().err
