from datetime import timedelta
from threading import Event

import pytest
from msgspec.structs import replace

from htcp_engine.model.settings import Cost
from htcp_engine.rules import constraints
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.search.construct import first_plan
from htcp_engine.search.construct.first_plan import construct
from htcp_engine.search.construct.presolve import presolve
from htcp_engine.search.construct.repair import new_breaches
from htcp_engine.search.construct.required_steps import book_required
from htcp_engine.search.run import Run
from htcp_engine.text.message import message
from tests.benchmarks.baseline import plan_baseline
from tests.benchmarks.books import book
from tests.makers import furnace, line, plan, problem, settings
from tests.problems import random_charges, random_problem


def constructed(asked, **keys):
    return construct(Evaluator(asked), Run(**keys)).report


@pytest.mark.parametrize("seed", range(60))
def test_it_keeps_every_rule_and_what_is_kept_and_required(seed, caplog):
    asked = random_problem(seed, most_lines=24)
    evaluator, keep = Evaluator(asked), random_charges(asked, seed, sound=seed % 3 > 0) if seed % 2 else ()
    given = presolve(evaluator, keep, book_required(evaluator, keep))
    begun = given.evaluator.evaluate(in_running_order((*given.keep, *given.required)))
    report, is_whole = construct(given.evaluator, Run(keep=given.keep, required=given.required))
    assert (is_whole, caplog.messages, new_breaches(report, begun)) == (True, [], [])
    assert set(begun.charges) <= set(report.charges)
    if (count := asked.settings.planning.charges) is None:
        assert report.cost <= begun.cost
    else:
        assert len(report.charges) <= max(count, len(begun.charges))


@pytest.mark.parametrize(
    "name", ["article-150", "article-150-p5", "heavy-150", "jobbing-150", "shop-200", "overload-300", "routes-150"]
)
def test_it_beats_the_spreadsheet(name):
    asked = book(name)
    assert constructed(asked).cost < Evaluator(asked).evaluate(plan_baseline(asked)).cost


def test_it_gives_the_same_plan_each_time():
    assert constructed(book("routes-100")).charges == constructed(book("routes-100")).charges


def test_it_makes_the_number_of_charges_that_is_asked_for_though_they_do_not_pay():
    lines = [line(f"L{n}", 500, 700 + 150 * n) for n in range(3)]
    assert len(constructed(problem(lines, settings(furnace(), charges=2))).charges) == 2


def test_it_is_never_worse_than_the_plan_to_improve():
    asked = problem([line("A", 400, quantity=14, days=1)], settings(furnace("F1", 4000, min_load_kg=2500)))
    even = plan(asked, ("F1", {"A": 7}), ("F1", {"A": 7}))
    assert constructed(asked, start_from=even).cost <= Evaluator(asked).evaluate(even).cost


def test_with_no_horizon_a_hardening_waits_for_the_slow_tempering_furnace():
    lines = []
    for n in range(12):
        lines.append(line(f"H{n}", 5000, cooling="oil", days=1, furnaces=("F1",)))
        lines.append(line(f"T{n}", 5000, 600, days=1, after=f"H{n}", gap_max_h=4, hold_h=9, furnaces=("F2",)))
    report = constructed(problem(lines, settings(furnace("F1"), furnace("F2"))))
    assert (len(report.charges), report.breaches) == (24, ())


def test_tempers_of_two_hardenings_share_a_charge():
    lines = []
    for n, cooling in enumerate(("oil", "water")):
        lines.append(line(f"H{n}", 2000, cooling=cooling, days=1, furnaces=(f"Q{n}",)))
        lines.append(line(f"T{n}", 2000, 600, days=1, after=f"H{n}", gap_max_h=8, furnaces=("F",)))
    shop = settings(furnace("Q0", 2000), furnace("Q1", 2000), furnace("F", 4000), cost=Cost(waiting=10))
    assert [len(charge.pieces) for charge in constructed(problem(lines, shop)).charges] == [1, 1, 2]


def test_it_keeps_rules_that_it_does_not_know(monkeypatch, caplog):
    said = message("test", "No.")

    def few_pieces(load, settings):
        if sum(pieces for _, pieces in load.contents) > 9:
            yield Breach("overload", said)

    def rest_between(placed):
        if placed.free_from and placed.loaded < (until := placed.free_from + timedelta(hours=3)):
            yield Breach("busy", said, until=until)

    monkeypatch.setattr(constraints, "_OF_LOAD", [*constraints._OF_LOAD, few_pieces])
    monkeypatch.setattr(constraints, "_OF_PLACEMENT", [*constraints._OF_PLACEMENT, rest_between])
    asked = book("routes-60")
    report = constructed(replace(asked, settings=replace(asked.settings, cost=Cost(waiting=100))))
    assert (report.breaches, caplog.messages) == ((), [])
    assert len(report.charges) > 10


def test_out_of_time_it_says_so_and_gives_what_it_has(monkeypatch):
    ticks = iter(range(10**9))
    monkeypatch.setattr(first_plan, "perf_counter", lambda: next(ticks) / 50)
    report, is_whole = construct(Evaluator(book("article-2000")), Run(seconds=3))
    assert (is_whole, report.breaches) == (False, ())
    assert 0 < len(report.charges) < len(constructed(book("article-2000")).charges)


def test_stop_ends_it():
    stop = Event()
    stop.set()
    assert constructed(book("shop-30"), stop=stop).charges == ()
