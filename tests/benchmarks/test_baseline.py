import pytest
from msgspec.structs import replace

from htcp_engine import evaluate
from tests.benchmarks.baseline import plan_baseline
from tests.benchmarks.books import KINDS, book
from tests.makers import furnace, line, problem, settings
from tests.problems import random_problem


def loads(asked):
    return [{part.id: part.quantity for part in charge.pieces} for charge in plan_baseline(asked)]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_it_breaks_no_rule_and_beats_planning_nothing(kind, seed):
    asked = book(f"{kind}-150", seed)
    report = evaluate(asked, plan_baseline(asked))
    assert not report.breaches
    assert report.cost < 0.7 * evaluate(asked, ()).cost


@pytest.mark.parametrize("seed", range(60))
def test_it_breaks_no_rule_of_a_random_problem(seed):
    asked = random_problem(seed, through=False, hearth=False)
    assert not evaluate(asked, plan_baseline(asked)).breaches


def test_it_stops_at_the_number_of_charges():
    assert len(plan_baseline(book("article-150-p5"))) == 5


def test_the_most_urgent_line_goes_first_with_the_nearest_temperature():
    lines = [line("far", 2500, 960, days=2), line("near", 2500, 905, days=9), line("urgent", 2500, 900, days=1)]
    assert loads(problem(lines)) == [{"urgent": 1, "near": 1}, {"far": 1}]


@pytest.mark.parametrize(("days", "loaded_on"), [(1, 4), (5, 7)])
def test_a_light_charge_waits_until_its_line_is_nearly_due(days, loaded_on):
    shop = settings(furnace(min_load_kg=4000), horizon_days=7, light_charges="when_due")
    (charge,) = plan_baseline(problem([line("A", days=days)], shop))
    assert charge.loaded.day == loaded_on


@pytest.mark.parametrize("gap_max_h", [None, 4])
def test_a_temper_follows_its_hardening(gap_max_h):
    lines = [line("H", quantity=5), line("T", temperature_c=600, quantity=5, after="H", gap_max_h=gap_max_h)]
    assert loads(problem(lines)) == [{"H": 5}, {"T": 5}]


def test_an_order_that_cannot_be_tempered_in_time_is_left_out_of_the_hardening():
    temper = line("T", temperature_c=600, after="H", gap_max_h=4)
    lines = [line("H"), replace(temper, on_hold=True), line("other")]
    assert loads(problem(lines)) == [{"other": 1}]
