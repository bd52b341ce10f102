from datetime import time, timedelta
from threading import Event

import pytest
from msgspec.structs import replace

from htcp_engine.model.settings import WEEKDAYS, Changeover, Cost, Shift
from htcp_engine.search.solve import solve
from tests.makers import START, furnace, line, plan, problem, settings
from tests.problems import random_charges, random_problem

COST = Cost(late_per_day=1, late_line=2, left_due=30, per_kwh=0.0003, split=0.1)


def hybrid(asked, iterations=60, threads=1, **keys):
    return solve(asked, "hybrid", iterations=iterations, threads=threads, **keys)


def shop(*furnaces, cost=COST, **keys):
    return settings(*furnaces, cost=cost, **{"horizon_days": 7, "light_charges": "when_due"} | keys)


def hours(count):
    return START + timedelta(hours=count)


def contents(solution):
    return [{part.id: part.quantity for part in charge.pieces} for charge in solution.charges]


def busy_week(cost=COST, **keys):
    lines = [
        line(f"L{n}", 150 + 97 * n % 700, 900 + 10 * (n % 3), ("air", "oil")[n % 2], quantity=1 + n % 4, days=n % 6)
        for n in range(60)
    ]
    box = furnace(heating_c_per_h=200, power_kw=200, shifts=(Shift(WEEKDAYS, time(6), time(22)),))
    return problem(lines, shop(box, cost=cost, **keys))


def numbered(solution):
    return [replace(charge, key=key) for key, charge in enumerate(solution.charges, 1)]


@pytest.mark.parametrize("seed", range(60))
def test_the_plan_keeps_every_rule_and_is_never_worse_than_the_igas(seed):
    asked = random_problem(seed, most_lines=16, through=False)
    found, first = hybrid(asked, 10, seed=seed), solve(asked, "iga", iterations=10, threads=1, seed=seed)
    assert found.report.breaches == ()
    if asked.settings.planning.charges is None or len(found.charges) <= len(first.charges):
        assert found.cost <= first.cost + 1e-9
    if asked.settings.planning.charges is not None:
        assert len(first.charges) <= len(found.charges) <= asked.settings.planning.charges


@pytest.mark.parametrize("seed", range(60))
def test_facts_that_break_rules_stay_and_a_stale_plan_is_planned_again_round_them(seed):
    asked = random_problem(seed)
    keep, stale = random_charges(asked, seed, sound=seed % 3 == 0), random_charges(asked, seed + 1, sound=False, most=5)
    stale = [replace(charge, state="draft") for charge in stale]
    found = hybrid(asked, 10, keep=keep, start_from=stale, steady=seed % 2 == 0)
    assert set(keep) <= set(found.charges)
    assert found.messages or not found.report.breaches


def test_a_seed_and_iterations_give_the_same_plan_on_any_number_of_threads():
    asked = busy_week()
    one, two, five = (hybrid(asked, 150, threads, seed=3).charges for threads in (1, 2, 5))
    assert one == two == five != hybrid(asked, 150, seed=4).charges


def test_it_runs_the_charge_that_is_due_first():
    lines = [line("Full", 5000, days=5), line("Due", 3000, cooling="oil", due=hours(2))]
    found = hybrid(problem(lines, shop()))
    assert contents(found) == [{"Due": 1}, {"Full": 1}]


def test_it_keeps_a_family_together_to_save_a_changeover():
    lines = [line(f"L{n}", 5000 - n, family="AB"[n % 2], days=6) for n in range(6)]
    pairs = (Changeover("A", "B", 1, 1), Changeover("B", "A", 1, 1))
    assert hybrid(problem(lines, shop(changeovers=pairs))).report.terms["changeover"] == 1


def test_it_splits_a_line_to_fill_two_charges():
    lines = [line("A", 3000, days=1), line("B", 3000, days=1), line("Small", 500, quantity=8, days=1)]
    assert [charge["Small"] for charge in contents(hybrid(problem(lines, shop())))] == [4, 4]


def test_hardening_waits_until_the_temper_can_follow_it():
    lines = [
        line("Harden", 4800, cooling="oil", days=4),
        line("Temper", 4800, 600, days=4, after="Harden", gap_max_h=2, ready=hours(30)),
    ]
    harden, temper = hybrid(problem(lines, shop())).charges
    assert hours(28) <= harden.end <= temper.start == hours(30)


def test_it_plans_the_number_of_charges_that_is_asked_for():
    found = hybrid(busy_week(charges=3))
    assert (len(found.charges), found.messages) == (3, ())


@pytest.mark.parametrize("scale", [2.0**-20, 2.0**40])
def test_the_scale_of_the_weights_does_not_matter(scale):
    scaled = Cost(**{name: scale * getattr(COST, name) for name in Cost.__struct_fields__})
    assert hybrid(busy_week(scaled), 400).cost / scale == pytest.approx(hybrid(busy_week(), 400).cost, rel=0.05)


def test_a_huge_cost_that_no_plan_avoids_does_not_hide_the_others():
    asked = busy_week(replace(COST, left_due=1e15))
    held = replace(asked, lines=(*asked.lines, line("Held", days=1, on_hold=True)))
    late, beside_held = (hybrid(one, 400).report.terms["late"] for one in (asked, held))
    assert beside_held < 1.1 * late + 10  # the held line's own


def test_with_nothing_left_to_plan_it_is_over_at_once_and_proven():
    asked = problem([line("A", days=1), line("Held", days=1, on_hold=True)], shop())
    keep = [replace(charge, state="pinned") for charge in plan(asked, ("F1", {"A": 1}))]
    found = solve(asked, seconds=10_000, keep=keep)
    assert (found.charges, found.proven) == (tuple(keep), True)


def test_a_plan_that_costs_nothing_is_proven():
    found = hybrid(problem([line("A", 2500, quantity=4, days=3)], shop(cost=Cost(late_line=1))))
    assert (found.cost, found.proven) == (0, True)


def test_stop_gives_the_best_plan_so_far():
    stop, seen = Event(), []

    def progress(report):
        if report.stage == "Improving the plan":
            seen.append(report.cost)
            stop.set()

    found = solve(busy_week(), seconds=10_000, threads=2, stop=stop, progress=progress)
    assert (found.stopped, found.report.breaches) == (True, ())
    assert found.cost <= seen[-1] + 1e-9


def test_improving_a_good_plan_never_makes_it_worse():
    asked = busy_week()
    good = hybrid(asked, 400)
    assert hybrid(asked, 1, start_from=good.charges).cost <= good.cost


def test_planning_again_leaves_a_plan_alone_for_a_trifle():
    lines = [line("A", 4000, days=3), line("B", 4000, 910, days=3), line("C", 500, 906, days=3)]
    asked = problem(lines, shop())
    drafts = plan(asked, ("F1", {"A": 1, "C": 1}), ("F1", {"B": 1}))
    assert hybrid(asked, start_from=drafts).charges != drafts
    assert hybrid(asked, start_from=drafts, steady=True).charges == drafts


def test_planning_again_fits_in_a_rush_order_and_most_lines_stay_in_their_charges():
    asked = busy_week()
    drafts = numbered(hybrid(asked, 400))
    rushed = replace(asked, lines=(*asked.lines, line("Rush", 900, days=0, priority=5)))
    found = hybrid(rushed, 200, start_from=drafts, steady=True)
    before, after = ({(one.key, part) for one in plan for part in one.pieces} for plan in (drafts, found.charges))
    assert "Rush" not in {*found.report.waiting, *found.report.late}
    assert len(before & after) >= 0.8 * len(before)
