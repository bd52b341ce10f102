from datetime import timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.model.settings import Cost, Tariff
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.schedule import Schedule, charge_at
from htcp_engine.search.construct.advancing import advance_full_loads
from htcp_engine.search.solve import solve
from tests.makers import START, furnace, line, plan, problem, settings
from tests.problems import random_problem

DAY = timedelta(days=1)


@pytest.mark.parametrize("weight", ["per_kwh", "per_money"])
@pytest.mark.parametrize(("backlog", "kg", "first"), [(1, 4000, "full"), (1, 1000, "later"), (0, 4000, "later")])
def test_a_full_load_takes_idle_time_though_it_then_starts_cold(backlog, kg, first, weight):
    oven = furnace(min_load_kg=3000, heating_c_per_h=150, power_kw=200, idle_cooling_c_per_h=100, heat_kept=0.5)
    cost = Cost(backlog_per_tonne=backlog, **{weight: 0.002})
    gas = (Tariff("Gas", 0.07),)
    shop = settings(replace(oven, tariff="Gas"), horizon_days=7, light_charges="when_due", cost=cost, tariffs=gas)
    asked = problem([line("later", 4000, ready=START + DAY), line("full", kg, days=5)], shop)
    evaluator, (later, _) = Evaluator(asked), plan(asked, ("F1", {"later": 1}), ("F1", {"full": 1}))[::-1]
    load = evaluator.load("F1", (replace(later.pieces[0], id="full"),))
    behind = charge_at(load, Schedule(evaluator, [later]).first_slot(load, later.end))
    report = advance_full_loads(evaluator, evaluator.evaluate([later, behind]))
    assert (report.charges[0].pieces[0].id, report.breaches) == (first, ())


@pytest.mark.parametrize("seed", range(60))
def test_it_never_breaks_a_rule_or_makes_a_line_late(seed):
    asked = random_problem(seed, through=False)
    asked = replace(asked, settings=replace(asked.settings, cost=replace(asked.settings.cost, backlog_per_tonne=1)))
    before = solve(asked, "iga", iterations=4, threads=1).report
    after = advance_full_loads(Evaluator(asked), before)
    assert (after.breaches, after.waiting) == ((), before.waiting)
    assert after.late <= before.late
