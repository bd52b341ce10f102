"""What `solve` promises, whatever it is given. The method is the IGA, which adds the least of its own."""

from random import Random
from threading import Event

import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.explain.reasons import waiting_reasons
from htcp_engine.rules.constraints import ROUTE_RULES
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.settling import short_of_heat
from htcp_engine.search import solve as solving
from htcp_engine.search.run import Found
from htcp_engine.search.solve import solve
from tests.benchmarks.books import book
from tests.makers import line, plan, problem, settings
from tests.plain_cost import plain_cost
from tests.problems import random_charges, random_problem

SEEDS = range(80)


def quickly(asked, method="iga", **keys):
    return solve(asked, method, iterations=4, threads=1, **keys)


def pinned(charges):
    return [replace(charge, state="pinned") for charge in charges]


@pytest.mark.parametrize("method", ["iga", "ga"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_plan_keeps_every_rule_and_costs_no_more_than_leaving_all_to_wait(seed, method):
    asked = random_problem(seed, through=False)
    solution, evaluator = quickly(asked, method), Evaluator(asked)
    report = evaluator.evaluate(solution.charges)
    assert report.breaches == ()
    assert solution.cost - report.terms["backlog"] == pytest.approx(
        plain_cost(asked, solution.charges), abs=1e-9, rel=1e-6
    )
    assert all(waiting_reasons(evaluator, report).values())
    if (number := asked.settings.planning.charges) is None:
        assert report.cost <= evaluator.evaluate(()).cost
    else:
        assert len(report.charges) <= number
        assert any(said.id == "plan.fewer_charges" for said in solution.notices) == (len(report.charges) < number)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_rest_is_planned_within_the_rules_round_some_charges_of_a_sound_plan(seed):
    asked, dice = random_problem(seed, most_lines=16, through=False), Random(seed)
    first = quickly(asked).charges
    keep = pinned(charge for charge in first if dice.random() < 0.5)
    # Only the charges that were ahead of it are sure to give a kept one the heat that it counts on.
    solution = quickly(asked, "ga", keep=keep, fallback=first if short_of_heat(Evaluator(asked), keep) else ())
    assert set(keep) <= set(solution.charges)
    assert solution.report.breaches == ()


@pytest.mark.parametrize("seed", SEEDS)
def test_facts_that_break_rules_stay_and_are_flagged_and_only_a_route_forces_another_breach(seed):
    asked = random_problem(seed)
    keep = random_charges(asked, seed, sound=False)
    solution = quickly(asked, keep=keep)
    assert set(keep) <= set(solution.charges)
    assert solution.messages or not solution.report.breaches
    for breach in solution.report.breaches:
        if breach.charge is not None and solution.charges[breach.charge] not in keep:
            assert breach.kind in (*ROUTE_RULES, "light")
            assert any(message.startswith("WARNING") for message in solution.messages)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_start_that_breaks_rules_is_mended(seed):
    asked = random_problem(seed, through=False)
    stale = random_charges(asked, seed, sound=False, most=5)
    assert quickly(asked, start_from=stale, steady=seed % 2 == 0).report.breaches == ()


@pytest.mark.parametrize("seed", range(40))
def test_a_sound_start_is_kept_when_steady_and_never_made_worse(seed):
    asked = random_problem(seed, through=False)
    first = quickly(asked, "ga", seed=1)
    assert set(first.charges) <= set(quickly(asked, start_from=first.charges, steady=True).charges)
    again = quickly(asked, start_from=first.charges)
    assert again.cost <= first.cost + 1e-9 or len(again.charges) > len(first.charges)


@pytest.mark.parametrize("method", ["hybrid", "iga", "ga", "exact"])
def test_no_lines_one_line_and_everything_pinned_are_ordinary(method):
    assert quickly(problem([]), method).charges == ()
    asked = problem([line("A", 4900, days=1)])
    keep = pinned(quickly(asked, method).charges)
    assert len(keep) == 1
    assert quickly(asked, method, keep=keep).charges == tuple(keep)


def test_more_kept_charges_than_are_asked_for_all_stay():
    asked = problem([line("A"), line("B"), line("C", 5000, days=0)], settings(charges=1))
    solution = quickly(asked, keep=pinned(plan(asked, ("F1", {"A": 1}), ("F1", {"B": 1}))))
    assert len(solution.charges) == 2
    assert "ask for 1 charge" in solution.messages[0]


def test_stopped_before_it_begins_it_gives_back_the_start():
    asked, stop = problem([line("A"), line("B", 5000, days=0)]), Event()
    stop.set()
    start = plan(asked, ("F1", {"A": 1}))
    solution = quickly(asked, start_from=start, stop=stop)
    assert (solution.charges, solution.stopped) == (start, True)


@pytest.mark.parametrize("keys", [{"method": "best"}, {"seconds": -1}, {"iterations": 0}, {"threads": 0}])
def test_an_impossible_request_is_refused_by_name(keys):
    with pytest.raises(InputError, match=next(iter(keys))):
        solve(problem([]), **keys)


def test_a_plan_that_breaks_a_rule_is_mended_and_logged(monkeypatch, search_errors):
    asked = problem([line("A", 3000, days=0), line("B", 3000, days=0)])
    overloaded = plan(asked, ("F1", {"A": 1, "B": 1}))
    monkeypatch.setattr(solving, "load_method", lambda *_: lambda *_: Found(overloaded))
    assert quickly(asked).report.breaches == ()
    assert "mended" in search_errors.pop()


def test_a_bound_above_the_plans_cost_proves_nothing(monkeypatch, search_errors):
    monkeypatch.setattr(solving, "load_method", lambda *_: lambda *_: Found((), bound=1000))
    solution = quickly(problem([line("A", days=0)]))
    assert (solution.bound, solution.proven) == (None, False)
    assert "lower bound" in search_errors.pop()


def test_when_the_time_is_too_short_for_the_book_it_gives_a_plan_and_says_so():
    solution = solve(book("shop-1100"), seconds=0.01, threads=1)
    assert solution.charges
    assert {notice.id for notice in solution.notices} & {"plan.too_short", "plan.cut_short"}
