"""The shop's times against plain arithmetic in UTC."""

import copy
import operator
import pickle
from datetime import UTC, datetime, timedelta
from random import Random
from zoneinfo import ZoneInfo

import pytest

from htcp_engine.errors import InputError
from htcp_engine.model.clock import as_stored, changes, days_later, on_clock, reading_not_before
from htcp_engine.model.columns import to_iso
from htcp_engine.text.units import dated, when
from tests.problems import CHANGES

BERLIN, HOUR = "Europe/Berlin", timedelta(hours=1)
COMPARISONS = (operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt)


@pytest.mark.parametrize(("zone", "night"), CHANGES)
def test_times_read_add_subtract_and_sort_as_they_do_in_utc(zone, night):
    dice, rules = Random(zone), ZoneInfo(zone)
    centre = night.replace(tzinfo=rules).astimezone(UTC)
    for _ in range(1500):
        a, b = (centre + timedelta(minutes=dice.choice([10, 10, 470, 30_000]) * dice.randint(-14, 14)) for _ in "ab")
        one, other = on_clock(a, zone), on_clock(b, zone)
        local = b.astimezone(rules).replace(tzinfo=None)
        for found in (other, one + (b - a), (b - a) + one, one - (a - b), on_clock(as_stored(other), zone)):
            assert (found.date(), found.time(), found.fold) == (local.date(), local.time(), local.fold)
            assert (type(found), found.tzinfo, found.astimezone(UTC)) == (type(other), None, b)
        assert (other - one, local - one, one - local) == (b - a, b - a, a - b)
        assert [compare(one, other) for compare in COMPARISONS] == [compare(a, b) for compare in COMPARISONS]
        assert (len({one, other}), datetime.min < one < datetime.max) == (len({a, b}), True)


def test_the_repeated_hour_and_only_that_is_told_apart():
    times = [on_clock(datetime(2027, 10, 31, 1, 30), BERLIN) + n * HOUR for n in range(4)]
    assert [to_iso(moment)[11:] for moment in times] == ["01:30", "02:30+02:00", "02:30+01:00", "03:30"]
    assert [when(moment)[11:] for moment in times] == ["01:30", "02:30 CEST", "02:30 CET", "03:30"]
    assert dated(times[2]) == "31 Oct 2027 02:30 CET"
    assert [to_iso(reading_not_before(moment))[11:] for moment in times] == ["01:30", "02:30", "03:00", "03:30"]
    for again in (copy.deepcopy(times), pickle.loads(pickle.dumps(times)), [one.replace(second=0) for one in times]):
        assert [moment - times[0] for moment in again] == [n * HOUR for n in range(4)]


def test_a_skipped_reading_is_the_moment_of_the_change():
    assert on_clock(datetime(2027, 3, 28, 2, 30), BERLIN) == datetime(2027, 3, 28, 3)


def test_a_week_later_is_at_the_same_time_of_day():
    start = on_clock(datetime(2027, 10, 25, 6), BERLIN)
    assert (days_later(start, 7), days_later(start, 7) - start) == (datetime(2027, 11, 1, 6), 169 * HOUR)


def test_the_changes_of_a_year():
    found = changes(on_clock(datetime(2027, 1, 1), BERLIN), datetime(2028, 1, 1))
    assert [(to_iso(moment), by / HOUR) for moment, by in found] == [
        ("2027-03-28T03:00", 1),
        ("2027-10-31T02:00+01:00", -1),
    ]


@pytest.mark.parametrize("name", ["Europe/Bern", "", "Europe", "localtime"])
def test_an_unknown_zone_is_refused_by_name(name):
    with pytest.raises(InputError, match=f'no time zone called "{name}"'):
        on_clock(datetime(2027, 1, 1), name)
