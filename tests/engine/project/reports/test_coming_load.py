from datetime import date, time, timedelta

from htcp_engine.model.settings import WEEKDAYS, Downtime, Shift
from htcp_engine.project.reports.coming_load import MOST_DAYS, Hours, coming_load
from tests.makers import START, furnace, line, project, settings

DAYS = Shift(WEEKDAYS[:5], time(6), time(14))


def one_charge(oven, horizon_days=7, **columns):
    return project([line("A", 3000, **columns)], settings(oven, horizon_days=horizon_days), ("F1", {"A": 1}))


def test_booked_hours_stand_against_the_hours_of_the_shifts():
    (load,) = coming_load(one_charge(furnace(shifts=(DAYS,))), START)
    assert (load.charges, load.kg, load.room_kg, load.hours) == (1, 3000, 5000, Hours(open=40, booked=2))
    assert load.days[date(2027, 1, 9)] == Hours(0, 0)


def test_shifts_that_overlap_count_once_and_downtime_not_at_all():
    late, stop = Shift(WEEKDAYS[:5], time(12), time(20)), Downtime(START + timedelta(1), None)
    (load,) = coming_load(one_charge(furnace(shifts=(DAYS, late), downtime=(stop,))), START)
    assert load.hours == Hours(open=14, booked=2)


def test_a_charge_that_runs_past_midnight_is_booked_on_both_days():
    (load,) = coming_load(one_charge(furnace(), hold_h=20), START)
    assert [hours.booked for hours in load.days.values()][:3] == [18, 2, 0]


def test_what_has_passed_does_not_count():
    made = one_charge(furnace())
    assert coming_load(made, START + timedelta(hours=1))[0].hours.booked == 1
    assert coming_load(made, START + timedelta(30))[0].charges == 0


def test_a_long_horizon_is_cut_to_four_weeks():
    assert coming_load(one_charge(furnace(), horizon_days=365), START)[0].hours.open == MOST_DAYS * 24


def test_waiting_pieces_count_for_each_furnace_that_could_take_them():
    lines = [
        line("any", 100, quantity=3),
        line("heavy", 4000),
        line("whole", 1000, quantity=3, keep_together=True),
        line("held", 50, on_hold=True),
    ]
    loads = coming_load(project(lines, settings(furnace("Large", min_load_kg=4500), furnace("Small", 2000))), START)
    assert {load.furnace: load.waiting_kg for load in loads} == {"Large": 7300, "Small": 300}
