"""A made-up shop whose orders have routes, and what must hold there at every moment."""

from collections import Counter
from datetime import time, timedelta
from random import Random

from msgspec.structs import replace

from htcp_engine.model.settings import WEEKDAYS, Cost, Shift
from htcp_engine.project.execution.results import as_planned
from htcp_engine.project.state.project_state import state_of
from tests import makers
from tests.makers import START, furnace, line, settings

_DAYS = (Shift(WEEKDAYS[:5], time(6), time(22)),)
_HARDEN = {"treatment": "harden", "temperature_c": 900, "cooling": "water"}
_TEMPER = {"treatment": "temper", "temperature_c": 620, "cooling": "air"}
_NORMALISE = {"treatment": "normalise", "temperature_c": 930, "cooling": "air"}
_ROUTES = (
    (_NORMALISE,),
    (_HARDEN, _TEMPER | {"gap_max_h": 12}),
    (_HARDEN, _TEMPER | {"gap_max_h": 24}),
    (_NORMALISE, _TEMPER | {"gap_min_h": 2}),
    (_NORMALISE, _HARDEN | {"gap_min_h": 1}, _TEMPER | {"gap_max_h": 24}),
)


def routes_shop():
    usual = {"heating_c_per_h": 200, "handling_h": 0.5, "power_kw": 150}
    return settings(
        furnace("Quench", 3000, min_load_kg=1000, temperature_min_c=750, shifts=_DAYS, **usual),
        furnace("Bogie", 4000, min_load_kg=1500, cooling=("air",), shifts=_DAYS, **usual),
        furnace("Temper", 2000, min_load_kg=500, temperature_max_c=750, **usual),
        max_spread_c=20,
        horizon_days=7,
        light_charges="when_due",
        cost=Cost(late_per_day=1, late_line=2, left_due=30, per_kwh=0.0003, split=0.1),
    )


def routes_orders(seed, numbers, first_day=START):
    """The lines of these orders. An order's steps are WO7/1, WO7/2 and so on."""
    lines = []
    for number in numbers:
        dice, before = Random(f"{seed} {number}"), ""
        shared = {"quantity": dice.randint(1, 6), "weight_kg": dice.randrange(120, 400, 10), "heat_no": f"H{number}"}
        shared["due"] = first_day.date() + timedelta(days=dice.randint(1, 6))
        for step, keys in enumerate(dice.choice(_ROUTES), 1):
            lines.append(line(f"WO{number}/{step}", after=before, **shared, **keys))
            before = lines[-1].id
    return lines


def harden_and_temper(pieces=4, gap_max_h=8):
    """One order, planned: H goes into Quench with the key 1, and T into Temper with the key 2."""
    shared = {"quantity": pieces, "weight_kg": 400, "heat_no": "H77", "due": START.date() + timedelta(days=2)}
    lines = [line("H", **shared, **_HARDEN), line("T", after="H", gap_max_h=gap_max_h, **shared, **_TEMPER)]
    return makers.project(lines, routes_shop(), ("Quench", {"H": pieces}), ("Temper", {"T": pieces}))


def keyed(project, key):
    return next(charge for charge in project.charges if charge.key == key)


def on_floor(project):
    """What the sheet of each released or running charge says, by its number."""
    return {c.number: (c.furnace, c.pieces, c.set_point_c, c.sheet_times) for c in project.charges if c.on_floor}


def check_pieces(project):
    """Each piece is finished, scrapped, in one charge or waiting. Counted from the records, without the ledger."""
    state = state_of(project)
    assert not state.book.faults
    passed, retreat, scrapped, placed = Counter(), Counter(), Counter(), Counter(state.report.waiting)
    outcomes = [outcome for record in project.history for outcome in record.outcomes]
    for outcome in outcomes:
        passed[outcome.id] += outcome.passed
        retreat[outcome.id] += outcome.retreat
        scrapped[outcome.id] += outcome.scrapped
    for charge in project.charges:
        placed.update({part.id: part.quantity for part in charge.pieces})
    lines = state.book.lines
    assert placed.keys() <= lines.keys()
    for name, one in lines.items():
        lost, step = 0, one
        while step.after:
            step = lines[step.after]
            lost += retreat[step.id] + scrapped[step.id]
        settled = passed[name] + retreat[name] + scrapped[name]
        assert lost + settled + placed[name] == one.quantity, name
        assert not one.after or settled <= passed[one.after], name
    again = {name: outcome.retreat for outcome in outcomes if outcome.id in lines for name in outcome.again_as}
    assert all(bool(outcome.retreat) == bool(outcome.again_as) for outcome in outcomes)
    assert again == {row.id: lines[row.id].quantity for row in project.rows if row.retreats}


def results_of(project, key, **facts):
    """The record of a charge whose first line did not go as planned."""
    return with_facts(as_planned(project, key), **facts)


def with_facts(record, **facts):
    first = replace(record.outcomes[0], **facts)
    first = replace(first, passed=facts.get("passed", first.loaded - first.retreat - first.scrapped))
    return replace(record, outcomes=(first, *record.outcomes[1:]))
