"""The tariffs as the tables that `bill.py` reads. They hold each different week of prices once."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from htcp_engine.model.charge import Charge
from htcp_engine.rules.prices import Prices, cheap_hours_matter, prices_at, usual_kwh_cost
from htcp_engine.rules.settling import last_timer
from htcp_engine.rules.spec import MINUTE
from htcp_engine.search.anneal.problem_encoding import ProblemEncoding
from htcp_engine.search.anneal.shift_encoding import WEEKS_PAST_HORIZON, week_patterns
from htcp_engine.search.anneal.state import WEEK

_Steps = tuple[tuple[int, int, float], ...]
_FREE: _Steps = ((0, WEEK, 0.0),)
_TIMER_SHARE = 0.05, 0.88  # of the moves: the least and the most
_LEAST_SAVING = 1e-9  # of what an hour of the dearest power costs: less may be rounding


class PriceEncoding:
    """It fills in its own columns of the problem's furnaces. The tables hold the cost of a kW, with its weights."""

    def __init__(self, problem: ProblemEncoding, charges: Sequence[Charge]) -> None:
        self._problem, evaluator = problem, problem.evaluator
        settings, cost = evaluator.settings, evaluator.settings.cost
        tariffs: dict[Prices | None, int] = {}
        for number, furnace in enumerate(settings.furnaces):
            row, prices = problem.furnaces[number], prices_at(furnace, settings) if cost.per_money else None
            row.power, row.hold_power = furnace.power_kw, furnace.hold_power_kw or 0
            row.has_hold_power = furnace.hold_power_kw is not None
            row.metered = bool(prices or (row.has_hold_power and cost.per_kwh))
            row.has_timer = cheap_hours_matter(furnace, settings)
            if row.metered:
                row.tariff = tariffs.setdefault(prices, len(tariffs))
                mean_kw = (row.power + row.hold_power) / 2 if row.has_hold_power else row.power
                row.per_minute = usual_kwh_cost(furnace, evaluator.problem) * mean_kw / 60
        self.arrays = self._tables(list(tariffs))
        rows: Any = problem.furnaces
        of_a_minute = np.diff(self.arrays["price_sums"].reshape(-1, WEEK + 1))
        self.constants = {
            "has_timers": rows.has_timer.any(),
            "timer_share": self._timer_share(charges),
            "last_timer": problem.minute(last_timer(evaluator, charges)) if rows.has_timer.any() else 0,
            "least_saving": _LEAST_SAVING * 60 * rows.power.max() * np.abs(of_a_minute).max(initial=0),
            "may_earn": (of_a_minute < 0).any(),
        }

    def _timer_share(self, charges: Sequence[Charge]) -> float:
        """The fewer lines share a charge, the less there is to pack, and the more the timing counts."""
        evaluator = self._problem.evaluator
        drafts = [charge for charge in charges if not charge.fixed]
        timed = {name for name, one in evaluator.furnaces.items() if cheap_hours_matter(one, evaluator.settings)}
        alone = len(drafts) / max(1, sum(len(charge.pieces) for charge in drafts))
        least, most = _TIMER_SHARE
        return least + (most - least) * alone**3 * sum(c.furnace in timed for c in drafts) / max(1, len(drafts))

    def _tables(self, tariffs: list[Prices | None]) -> dict[str, Any]:
        """Its fields of a new `Search`."""
        cost, columns = self._problem.evaluator.settings.cost, dict[_Steps, int]()
        by_week = [[columns.setdefault(week, len(columns)) for week in self._weeks(prices)] for prices in tariffs]
        most = max(map(len, by_week), default=0)
        weeks = np.array([own + own[-1:] * (most - len(own)) for own in by_week], np.int64).reshape(len(tariffs), most)
        sums, until = np.zeros((len(columns), WEEK + 1)), np.ones((len(columns), WEEK + 1), np.int16)
        for steps, column in columns.items():
            for begin, end, price in steps:
                per_minute, passed = (cost.per_kwh + cost.per_money * price) / 60, np.arange(1, end - begin + 1)
                sums[column, begin + 1 : end + 1] = sums[column, begin] + per_minute * passed
                until[column, begin:end] = passed[::-1]
        return {"price_weeks": weeks * (WEEK + 1), "price_sums": sums.ravel(), "until_next_price": until.ravel()}

    def _weeks(self, prices: Prices | None) -> list[_Steps]:
        """The last one stands for all that follow it."""
        if prices is None or not prices.varies:
            return [((0, WEEK, prices.tariff.price),) if prices else _FREE]
        problem, horizon = self._problem, self._problem.evaluator.horizon
        patterns = week_patterns(problem.start, horizon)
        dated = problem.minute(prices.dated_until) // WEEK + 1 if prices.dated_until else 0
        dated = min(dated, problem.minute(horizon) // WEEK + WEEKS_PAST_HORIZON)
        known: dict[tuple[bool, int], _Steps] = {}
        weeks = []
        for week in range(max(dated + 1, len(patterns))):
            key = (True, week) if week < dated else (False, patterns[min(week, len(patterns) - 1)])
            if key not in known:
                begin = problem.moment(week * WEEK)
                known[key] = tuple(prices.steps(begin, begin + WEEK * MINUTE))
            weeks.append(known[key])
        return weeks
