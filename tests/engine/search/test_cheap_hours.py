"""When a programme starts is a decision: the search makes it, and nothing but a drag of that charge undoes it."""

import math
from datetime import time, timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.files.project_file import read_project, write_project
from htcp_engine.model.charge import Pieces
from htcp_engine.model.settings import WEEKDAYS, Changeover, Cost, DatedPrice, Downtime, Period, Shift, Tariff
from htcp_engine.project.editing.moves import Mover, with_pins
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.execution.lifecycle import release, withdraw
from htcp_engine.project.planning.replan import plan_again
from htcp_engine.project.planning.request import with_plan
from htcp_engine.project.state.project_state import state_of
from htcp_engine.rules.calendar import loading_for
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.placement import Times
from htcp_engine.rules.schedule import Schedule, charge_at
from htcp_engine.rules.settling import as_early_as_possible, settle
from htcp_engine.search.construct.cheap_hours import time_for_cheap_hours
from htcp_engine.search.solve import solve
from tests.annealing import assert_agrees, begun, wander
from tests.makers import START, furnace, line, plan, problem, project, settings
from tests.problems import Dice, over_a_change_of_clocks, random_problem, with_tariffs

HOUR, MINUTE = timedelta(hours=1), timedelta(minutes=1)
NIGHT = START + 17 * HOUR  # Monday 23:00
GRID = Tariff("Grid", 0.3, (Period(WEEKDAYS, time(23), time(7), 0.1),))
DAYS = (Shift(WEEKDAYS, time(6), time(18)),)


def shop(*furnaces, tariff=GRID, **keys):
    furnaces = [replace(one, power_kw=one.power_kw or 100, tariff=tariff.name) for one in furnaces or [furnace()]]
    cost = Cost(waiting=500, late_line=100, per_money=0.01)
    return settings(*furnaces, **{"tariffs": (tariff,), "cost": cost, "horizon_days": 1} | keys)


def timed(asked, charges):
    evaluator = Evaluator(asked)
    return time_for_cheap_hours(evaluator, evaluator.evaluate(charges), (), lambda: False)


def priced(seed, **keys):
    asked = with_tariffs(random_problem(seed, **keys), seed)
    asked = replace(asked, settings=replace(asked.settings, cost=replace(asked.settings.cost, per_money=0.003)))
    return over_a_change_of_clocks(asked, seed) if seed % 3 == 0 else asked


@pytest.mark.parametrize("method", ["hybrid", "iga", "ga"])
def test_each_method_loads_as_the_shift_ends_and_starts_at_night(method):
    solution = solve(problem([line("A", 4900, hold_h=8)], shop(furnace(shifts=DAYS))), method, iterations=5, threads=1)
    assert [(c.loaded, c.start, c.timer) for c in solution.charges] == [(START + 12 * HOUR, NIGHT, NIGHT)]
    assert solution.bound is None


def test_a_light_charge_still_waits_to_fill_up_and_runs_in_a_later_night():
    slack = shop(furnace(min_load_kg=3000), horizon_days=7, light_charges="when_due", light_spare_days=1)
    asked = problem([line("A", hold_h=8, due=START + 4 * 24 * HOUR + 2 * HOUR)], slack)
    (charge,) = solve(asked, iterations=5, threads=1).charges
    assert (charge.start, charge.filling) == (NIGHT + 2 * 24 * HOUR, True)


def test_the_exact_method_declines_the_bill_by_name():
    with pytest.raises(InputError, match="energy bill"):
        solve(problem([line("A")], shop()), "exact")


def test_a_charge_that_would_be_late_does_not_wait():
    solution = solve(problem([line("A", hold_h=8, due=START + 9 * HOUR)], shop()), iterations=5, threads=1)
    assert [(charge.start, charge.timer) for charge in solution.charges] == [(START, None)]


def test_the_hybrid_chooses_the_furnace_and_the_order_for_the_cheap_hours():
    lines = [line(f"L{n}", 5000, hold_h=hold) for n, hold in enumerate([5, 4, 4, 3])]
    two = shop(furnace("F1"), furnace("F2"), furnace("Hungry", power_kw=400))
    assert solve(problem(lines, two), iterations=100, threads=1).report.money == pytest.approx(16 * 100 * 0.1)


def test_a_negative_price_is_sought_though_the_plan_costs_nothing_without_it():
    prices = DatedPrice(START, START + 2 * HOUR, -0.1), DatedPrice(NIGHT, NIGHT + 2 * HOUR, -0.5)
    asked = problem([line("A", 5000, hold_h=2)], shop(tariff=Tariff("Spot", 0.1, (), prices)))
    solution = solve(asked, iterations=5, threads=1)
    assert (solution.report.money, solution.bound) == (pytest.approx(-100), None)


def least_of_all_timings(asked, loads):
    """By trying every start in whole minutes for each charge in turn, and asking the evaluator."""
    evaluator, best = Evaluator(asked), {None: (0.0, ())}
    for load in loads:
        reached = {}
        for _, ahead in best.values():
            schedule = Schedule(evaluator, ahead)
            for minute in range((ahead[-1].end - START) // MINUTE if ahead else 0, (asked.horizon - START) // MINUTE):
                start = START + minute * MINUTE
                end = start + schedule.run_time(load, start)
                charge = charge_at(load, Times(loading_for(load.furnace, start, asked.horizon), start, end))
                if schedule.fits(load, Times(charge.loaded, start, end), len(ahead)):
                    cost = evaluator.evaluate((*ahead, charge)).cost
                    if cost < reached.get(end, (math.inf,))[0]:
                        reached[end] = cost, (*ahead, charge)
        best = reached
    return min(cost for cost, _ in best.values())


@pytest.mark.parametrize("seed", range(12))
def test_no_timing_of_the_same_order_is_cheaper(seed):
    dice = Dice(seed)
    prices = tuple(
        DatedPrice(START + n * 4 * MINUTE, START + (n + 1) * 4 * MINUTE, dice.choice([0.1, 0.2, 2, 5]))
        for n in range(16)
    )
    keys = dice.maybe(0.6, idle_cooling_c_per_h=4000, heat_kept=0.7) | dice.maybe(0.6, hold_power_kw=30)
    keys |= dice.maybe(0.4, shifts=(Shift(WEEKDAYS, time(6), time(6, 20)), Shift(WEEKDAYS, time(6, 27), time(9))))
    keys |= dice.maybe(0.4, downtime=(Downtime(START + 31 * MINUTE, START + 33 * MINUTE),))
    one = furnace(heating_c_per_h=9000, handling_h=0.01, **keys)
    small = shop(
        one, tariff=Tariff("Spot", 1, (), prices), horizon_days=1 / 24, changeovers=(Changeover("", "", 0.02),)
    )
    small = replace(small, cost=Cost(late_line=0.05, late_per_day=10, per_money=0.01, per_kwh=0.002))
    lines = [
        line(
            name,
            1000,
            dice.choice([700, 900]),
            hold_h=dice.choice([0.03, 0.05]),
            due=START + dice.randint(9, 70) * MINUTE,
        )
        for name in "ABC"
    ]
    asked = problem(lines, small)
    first = plan(asked, *(("F1", {name: 1}) for name in "ABC"))
    loads = [Evaluator(asked).load("F1", (Pieces(name, 1),)) for name in "ABC"]
    report = timed(asked, first)
    assert report.breaches == ()
    assert report.cost <= least_of_all_timings(asked, loads) + 1e-9


@pytest.mark.parametrize("seed", range(60))
def test_the_annealers_cost_is_the_evaluators_while_it_sets_timers(seed):
    asked = priced(seed, most_lines=20, through=False)
    encoding, search = begun(asked, seed)
    search.constants.timer_share = 0.5
    for temperature in (30.0, 0.5, 0.0):
        wander(search, temperature)
        assert_agrees(asked, encoding, search)


@pytest.mark.parametrize("seed", range(40))
def test_the_board_leaves_a_plan_in_its_cheap_hours_and_can_tell_what_they_saved(seed):
    asked = priced(seed, through=False, hearth=False)
    evaluator, report = Evaluator(asked), solve(asked, iterations=10, threads=1).report
    timers = {(c.furnace, c.pieces, c.start) for c in report.charges if c.timer}
    assert timers <= {(c.furnace, c.pieces, c.start) for c in settle(evaluator, report.charges)}
    early = evaluator.evaluate(as_early_as_possible(evaluator, report.charges))
    assert early.breaches == ()
    assert not any(charge.timer for charge in early.charges)
    assert sorted((c.furnace, repr(c.pieces)) for c in early.charges) == sorted(
        (c.furnace, repr(c.pieces)) for c in report.charges
    )


def hardened_and_tempered():
    lines = [line("H", hold_h=4), line("T", 1000, 600, hold_h=4, after="H", gap_max_h=1)]
    return problem(lines, shop(furnace("F1", temperature_min_c=800), furnace("F2", temperature_max_c=700)))


def test_a_route_moves_into_the_night_as_a_whole_and_comes_back_as_a_whole():
    asked = hardened_and_tempered()
    charges = solve(asked, iterations=50, threads=1).charges
    assert [charge.start for charge in charges] == [NIGHT, NIGHT + 4 * HOUR]
    assert [charge.start for charge in as_early_as_possible(Evaluator(asked), charges)] == [START, START + 4 * HOUR]


def test_a_timer_gives_way_to_a_maximum_gap():
    asked = hardened_and_tempered()
    hardening, temper = plan(asked, ("F1", {"H": 1}), ("F2", {"T": 1}))
    assert settle(Evaluator(asked), (hardening, replace(temper, timer=NIGHT)))[1].start == START + 5 * HOUR


@pytest.fixture
def planned():
    """A runs at once since it is due, and B and C share the night."""
    lines = [line("A", 5000, hold_h=3, due=START + 3 * HOUR), line("B", 5000, hold_h=4), line("C", 5000, hold_h=4)]
    empty = project(lines, shop())
    made = with_plan(empty, START, solve(state_of(empty).problem, iterations=20, threads=1).charges)
    assert starts(made) == [START, NIGHT, NIGHT + 4 * HOUR]
    return made


def starts(made):
    return [charge.start for charge in made.charges]


@pytest.mark.parametrize(("gone", "left"), [(0, [NIGHT, NIGHT + 4 * HOUR]), (1, [START, NIGHT])])
def test_taking_out_a_charge_ahead_leaves_the_others_in_their_cheap_hours(planned, gone, left):
    charge = planned.charges[gone]
    after = Mover(state_of(planned), START).move([Pick(charge.pieces[0].id, 1, charge.key)], None).made()
    assert starts(after) == left


def test_a_charge_that_is_dragged_runs_where_it_is_dropped(planned):
    after = Mover(state_of(planned), START).move_charge(planned.charges[1].key, "F1", START + 5 * HOUR).made()
    assert starts(after) == [START, START + 5 * HOUR, NIGHT]
    assert after.charges[1].timer is None


def test_release_withdrawal_and_planning_again_keep_the_timers(planned):
    key = planned.charges[1].key
    released = release(planned, [key])
    for made in (planned, released, withdraw(released, [key])):
        again = plan_again(made, START, iterations=20).project
        assert starts(again) == starts(planned)
        assert [charge.timer for charge in again.charges] == [None, NIGHT, NIGHT]


def test_only_a_charge_that_could_start_earlier_is_said_to_wait_for_cheap_hours(planned):
    schedule = Schedule(state_of(planned).evaluator, planned.charges)
    assert [schedule.waits_for_cheap_hours(charge) for charge in planned.charges] == [False, True, False]


def with_tariff(made, tariff):
    return replace(made, settings=replace(made.settings, tariffs=(tariff,)))


def with_dear_changes(made):
    """An order that no furnace takes makes the average line dear, and so every change."""
    return replace(made, rows=(*made.rows, *project([line("Huge", 9000, days=1)]).rows))


@pytest.mark.parametrize(("price", "hours"), [(0.01, [0, 6, 10]), (0.0999, [0, 17, 21])])
def test_planning_again_follows_new_prices_but_not_for_a_trifle(planned, price, hours):
    noon = replace(GRID, prices=(DatedPrice(START + 6 * HOUR, START + 14 * HOUR, price),))
    again = plan_again(with_dear_changes(with_tariff(planned, noon)), START, iterations=20).project
    assert starts(again) == [START + hour * HOUR for hour in hours]
    assert [charge.key for charge in again.charges] == [charge.key for charge in planned.charges]


def test_planning_again_leaves_a_dragged_charge_in_its_dear_hours(planned):
    dragged = Mover(state_of(planned), START).move_charge(planned.charges[1].key, "F1", START + 5 * HOUR).made()
    assert starts(plan_again(with_dear_changes(dragged), START, iterations=20).project) == starts(dragged)


@pytest.mark.parametrize("steady", [True, False])
@pytest.mark.parametrize("change", [{"tariffs": (Tariff("Grid", 0.2),)}, {"cost": Cost(waiting=500, late_line=100)}])
def test_no_draft_goes_on_waiting_once_cheap_hours_no_longer_count(planned, change, steady):
    asked = state_of(replace(planned, settings=replace(planned.settings, **change))).problem
    charges = solve(asked, iterations=20, threads=1, start_from=planned.charges, steady=steady).charges
    assert [(c.start, c.timer) for c in charges] == [(START + hours * HOUR, None) for hours in (0, 3, 7)]


def test_a_timer_survives_a_pin_and_a_saved_project(planned, tmp_path):
    keys = [charge.key for charge in planned.charges]
    write_project(tmp_path / "night.htcp", with_pins(with_pins(planned, keys, True), keys, False))
    opened = read_project(tmp_path / "night.htcp")
    settled = settle(state_of(opened).evaluator, opened.charges)
    assert [(c.start, c.timer) for c in settled] == [(c.start, c.timer) for c in planned.charges]
