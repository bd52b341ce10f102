"""Plans over a change of the clocks, checked in UTC without the shop's clock."""

from datetime import UTC, datetime, time, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

import pytest
from msgspec.structs import replace

from htcp_engine import evaluate, solve
from htcp_engine.model.problem import Problem
from htcp_engine.model.settings import WEEKDAYS, Shift
from htcp_engine.rules.calendar import last_in_shift, next_in_shift
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.anneal.shift_encoding import shift_tables
from htcp_engine.search.anneal.state import WEEK
from tests.annealing import assert_agrees, begun, wander
from tests.makers import furnace, line, settings
from tests.problems import Dice, over_a_change_of_clocks, random_problem

MINUTE, HOUR = timedelta(minutes=1), timedelta(hours=1)


def in_utc(moment, zone):
    """A skipped reading counts as the first that the clock shows after it."""
    rules, reading = ZoneInfo(zone), datetime.combine(moment.date(), moment.time())
    while (found := reading.replace(tzinfo=rules).astimezone(UTC)).astimezone(rules).replace(tzinfo=None) != reading:
        reading += MINUTE
    return found


def shifts_round(one, moment, zone):
    for day in (moment.date() + timedelta(days=n) for n in range(-9, 10)):
        for shift in one.shifts:
            if WEEKDAYS[day.weekday()] in shift.days:
                closes = datetime.combine(day + timedelta(days=shift.end <= shift.begin), shift.end)
                yield in_utc(datetime.combine(day, shift.begin), zone), in_utc(closes, zone)


def manned(one, moment, zone):
    return not one.shifts or any(a <= in_utc(moment, zone) <= b for a, b in shifts_round(one, moment, zone))


def asked_for(seed, **keys):
    return over_a_change_of_clocks(random_problem(seed, **keys), seed)


@pytest.mark.parametrize("seed", range(60))
def test_the_calendar_and_the_annealers_tables_find_the_shifts_that_utc_does(seed):
    asked, dice = asked_for(seed), Dice(seed)
    zone, furnaces = asked.settings.planning.time_zone, asked.settings.furnaces
    weeks, until, since = shift_tables(furnaces, asked.start, asked.horizon)
    for number, one in enumerate(furnaces):
        for _ in range(60 if one.shifts else 0):
            minute = 10 * dice.randrange(150) + WEEK * dice.choice([0, 0, 0, 1, 21, 22, 30, 31, 52, 53])
            moment, column = asked.start + minute * MINUTE, weeks[minute // WEEK] + minute % WEEK
            at, spans = in_utc(moment, zone), list(shifts_round(one, moment, zone))
            following, last = min(max(a, at) for a, b in spans if b >= at), max(min(b, at) for a, b in spans if a <= at)
            assert in_utc(next_in_shift(one, moment), zone) == following == at + int(until[number, column]) * MINUTE
            assert in_utc(last_in_shift(one, moment), zone) == last == at - int(since[number, column]) * MINUTE


@pytest.mark.parametrize("method", ["iga", "hybrid"])
@pytest.mark.parametrize("seed", range(60))
def test_lengths_and_gaps_are_elapsed_time_and_the_calendar_is_the_wall_clocks(seed, method):
    asked = asked_for(seed, through=False)
    zone, report = asked.settings.planning.time_zone, solve(asked, method, seed=seed, iterations=3, threads=1).report
    assert not report.breaches
    for charge, load in zip(report.charges, report.loads, strict=True):
        loaded, start, end = (in_utc(moment, zone) for moment in (charge.loaded, charge.start, charge.end))
        assert loaded <= start <= end - load.hold_h * HOUR + MINUTE / 2
        assert end - start <= load.minutes * MINUTE if load.furnace.heat_kept else end - start == load.minutes * MINUTE
        assert manned(load.furnace, charge.loaded, zone)
        assert load.cooling == "furnace" or manned(load.furnace, charge.end, zone)
        assert not any(in_utc(x.begin, zone) < end and loaded < in_utc(x.end, zone) for x in load.furnace.downtime)
    for one in asked.settings.furnaces:
        lane = [charge for charge in report.charges if charge.furnace == one.name]
        assert all(in_utc(a.end, zone) <= in_utc(b.loaded, zone) for a, b in pairwise(lane))
        for a, b in pairwise(lane if one.idle_cooling_c_per_h else ()):
            idle = (in_utc(b.loaded, zone) - in_utc(a.end, zone)) / HOUR
            left = 300 if report.loads[report.charges.index(a)].cooling == "furnace" else a.set_point_c
            assert left - one.idle_cooling_c_per_h * idle <= b.set_point_c + 1e-6
    for shared in asked.settings.equipment:
        ends = sorted(
            in_utc(charge.end, zone)
            for charge, load in zip(report.charges, report.loads, strict=True)
            if charge.furnace in shared.furnaces and load.cooling in (shared.cooling or [load.cooling])
        )
        assert all(b - a >= shared.busy_h * HOUR for a, b in pairwise(ends))
    for step in (one for one in asked.lines if one.after):
        ends = sorted(in_utc(v.end, zone) for v in report.visits.get(step.after, ()) for _ in range(v.pieces))
        visits = sorted(report.visits.get(step.id, ()), key=lambda visit: in_utc(visit.loaded, zone))
        for end, visit in zip(ends, (v for v in visits for _ in range(v.pieces)), strict=False):
            assert in_utc(visit.loaded, zone) - end >= step.gap_min_h * HOUR
            assert step.gap_max_h is None or in_utc(visit.start, zone) - end <= step.gap_max_h * HOUR


@pytest.mark.parametrize("seed", range(100))
def test_the_annealer_and_the_evaluator_agree_over_the_change(seed):
    asked = asked_for(seed, most_lines=20, through=False)
    encoding, search = begun(asked, seed)
    for temperature in (30.0, 0.0):
        wander(search, temperature)
        assert_agrees(asked, encoding, search)


@pytest.mark.parametrize("method", ["iga", "ga", "hybrid", "exact"])
@pytest.mark.parametrize(
    ("start", "out"),
    [(datetime(2027, 3, 27, 22), datetime(2027, 3, 28, 6)), (datetime(2027, 10, 30, 22), datetime(2027, 10, 31, 4))],
)
def test_a_programme_of_seven_hours_takes_seven_hours(method, start, out):
    shop = settings(furnace(capacity_kg=1000), time_zone="Europe/Berlin", charges=1)
    asked = Problem((line("A", hold_h=7),), shop, start)
    (charge,) = solve(asked, method, iterations=3, threads=1).charges
    assert (charge.start, charge.end, charge.end - charge.start) == (start, out, 7 * HOUR)
    assert not evaluate(asked, [replace(charge, loaded=start, start=start, end=out)]).breaches
    by_the_wall = replace(charge, loaded=start, start=start, end=start + 7 * HOUR)
    assert [breach.kind for breach in evaluate(asked, [by_the_wall]).breaches] == ["programme"]


def test_a_line_is_ready_and_due_by_the_wall_clock():
    days = (Shift(WEEKDAYS, time(6), time(22)),)
    one = line("A", hold_h=7, ready=datetime(2027, 3, 27, 22), due=datetime(2027, 3, 28, 5, 30))
    shop = settings(furnace(capacity_kg=1000, shifts=days), time_zone="Europe/Berlin", charges=1)
    asked = Problem((one,), shop, datetime(2027, 3, 27, 6))
    (charge,) = solve(asked, "iga", iterations=3).charges
    assert (charge.start, charge.end - Evaluator(asked).specs["A"].due) == (one.ready, HOUR / 2)
