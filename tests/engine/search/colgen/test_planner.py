import threading
from datetime import timedelta
from random import Random

import pytest

from htcp_engine.errors import InputError
from htcp_engine.model.settings import Changeover, Cost, Downtime
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.colgen import suits
from htcp_engine.search.run import Run
from htcp_engine.search.solve import solve
from tests.makers import START, furnace, line, plan, problem, settings

both_methods = pytest.mark.parametrize("method", ["hybrid", "exact"])


def book(size, *furnaces, coolings=("air", "oil"), **keys):
    """Made up, with the article's ranges."""
    dice = Random(size)
    lines = [
        line(
            str(n),
            dice.randint(300, 800),
            dice.randrange(800, 1100, 10),
            dice.choice(coolings),
            days=dice.randint(1, 30),
        )
        for n in range(size)
    ]
    return problem(lines, settings(*furnaces or [furnace(min_load_kg=4000)], **keys))


def test_both_methods_prove_the_same_optimum_and_stop_there():
    hybrid, exact = (solve(book(70, charges=3), method, seconds=300) for method in ("hybrid", "exact"))

    assert hybrid.proven and exact.proven
    assert hybrid.cost == pytest.approx(exact.cost)
    assert hybrid.cost < solve(book(70, charges=3), "iga").cost


@both_methods
def test_a_seed_and_iterations_give_the_same_plan_on_any_number_of_threads(method):
    one, four = (solve(book(110), method, seed=5, iterations=50, threads=threads) for threads in (1, 4))

    assert not one.proven
    assert (one.charges, one.bound) == (four.charges, four.bound)


@both_methods
def test_stop_gives_a_sound_plan_and_leaves_no_thread_behind(method):
    stop, before = threading.Event(), set(threading.enumerate())

    def stop_when_highs_runs(_):
        if any(thread.name == "HiGHS" for thread in set(threading.enumerate()) - before):
            stop.set()

    solution = solve(book(110), method, seconds=300, threads=2, stop=stop, progress=stop_when_highs_runs)

    assert solution.stopped and solution.charges and not solution.report.breaches
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()


def test_it_finds_forty_full_loads_of_one_temperature_each():
    weights = (2100, 1700, 1200, 2600, 1500, 900)
    lines = [line(f"{soak}/{kg}", kg, soak, days=2) for soak in range(700, 900, 10) for kg in weights]

    solution = solve(problem(lines, settings(furnace(min_load_kg=4000))), iterations=20_000)

    assert (len(solution.charges), solution.cost) == (40, 0)


def test_a_load_goes_into_the_furnace_that_it_fills():
    shop = settings(furnace("Large", 12_000), furnace("Small", 3000))
    lines = [line("A", 3000, 600, days=2), line("B", 3000, 1000, quantity=4, days=2)]

    solution = solve(problem(lines, shop), iterations=3000)

    assert solution.cost == 0
    assert [charge.furnace for charge in solution.charges if charge.set_point_c == 600] == ["Small"]


@both_methods
def test_a_gram_too_much_does_not_fit(method):
    lines = [line("A", 2500.001, days=1), line("B", 2500, days=1), line("C", 2400, days=30)]

    solution = solve(problem(lines, settings(charges=1)), method, iterations=3000)

    assert solution.proven
    assert [part.id for part in solution.charges[0].pieces] == ["A", "C"]


@both_methods
def test_a_count_that_cannot_be_met_gives_the_most_that_can(method):
    shop = settings(furnace(min_load_kg=4000), charges=5)

    solution = solve(problem([line("A", 1500, quantity=8)], shop), method, iterations=3000)

    assert len(solution.charges) == 2
    assert solution.proven and solution.messages


@both_methods
def test_the_most_urgent_load_runs_first(method):
    lines = [line("Later", 5000, 600, days=9), line("Soon", 5000, 1000, days=1)]

    solution = solve(problem(lines), method, iterations=100)

    assert [charge.pieces[0].id for charge in solution.charges] == ["Soon", "Later"]


TIMED = {
    "routes": problem([line("A"), line("B", after="A")]),
    "lateness": problem([line("A", days=1)], settings(horizon_days=700, cost=Cost(late_line=1))),
    "changeovers": problem([line("A")], settings(changeovers=(Changeover("", "", cost=1),))),
    "horizon": problem([line("A", 4000, quantity=20)], settings(horizon_days=1)),
    "no end": problem([line("A")], settings(furnace(downtime=(Downtime(START + timedelta(hours=1)),)))),
}


@pytest.mark.parametrize("feature", TIMED)
def test_where_times_matter_it_does_not_suit_and_the_exact_method_says_why(feature):
    assert not suits(Evaluator(TIMED[feature]), Run())
    with pytest.raises(InputError, match=feature):
        solve(TIMED[feature], "exact", iterations=1)


def test_the_exact_method_names_the_cost_of_energy():
    with pytest.raises(InputError, match="per_kwh"):
        solve(problem([line("A")], settings(furnace(power_kw=100), cost=Cost(per_kwh=1))), "exact", iterations=1)


def test_a_plan_to_change_only_for_a_real_gain_does_not_suit():
    orders = problem([line("A")])
    drafts = plan(orders, ("F1", {"A": 1}))

    assert suits(Evaluator(orders), Run(start_from=drafts))
    assert not suits(Evaluator(orders), Run(start_from=drafts, steady=True))
