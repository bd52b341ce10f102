"""The cooling schedule. It is scaled by the problem's own costs, so the weights may have any size."""

import math

import numpy as np

from htcp_engine.rules.formulas import Programme, programme_at
from htcp_engine.search.anneal.state import DAY, WEEK, Incumbent, Search

# In octaves: each one halves the temperature.
_STEP = 0.25
_SEQUENCING = 3  # the main stage, in which the order of the charges settles; the brief start before it is as wide
_BAND = 2, 5  # above and below a term's usual amount: the temperatures at which the search weighs that term

# How long an octave lasts, beside one in the main part of its stage.
_START, _END, _OUT_OF_BAND = 0.2, 0.15, 0.01

_COLD = 0.05  # where the main part of finishing ends, as a multiple of what the average line costs
_HOT_SWING, _COLD_SWING = 0.25, 0.02  # what prices add to the first and the last temperature: see `_price_swing`
_FURTHER = 1.5  # octaves, for each by which the avoidable part is below half the cost
_LEAST_AVOIDABLE = 1e-6  # of the cost
_ROUNDING = 1e-12
_DESCENT = 0.02  # the last part of the search, which only goes downhill


class CoolingSchedule:
    """In the first stage, a share `sequencing` of the search, the order of the charges settles. The second packs them.

    The first begins at `start_factor` times the geometric mean of what a line and a charge cost on average. Both
    hurry through the temperatures at which no term of the cost has its usual size. Where most of the cost is lateness
    that no plan avoids, the order also matters at the scale of the rest, so both stages reach further down.
    Energy whose price changes counts by how much it changes, since most of it must be paid at any time.
    """

    def __init__(self, s: Search, start_factor: float, sequencing: float) -> None:
        self.sequencing, self._start_factor, self._lines = sequencing, start_factor, len(s.lines)
        self._unavoidable, self._swing = _unavoidable_lateness(s), _price_swing(s)
        amounts = np.log2(_usual_amounts(s))
        self._octaves = np.arange(amounts.max() + _BAND[0], amounts.min() - _BAND[1], -_STEP)
        below = amounts[:, None] - self._octaves
        self._weights = np.where(((below >= -_BAND[0]) & (below <= _BAND[1])).any(axis=0), 1, _OUT_OF_BAND)

    def temperature(self, fraction: float, best: Incumbent) -> float:
        if fraction >= 1 - _DESCENT:
            return 0.0
        octaves, cost = self._octaves, best.cost - best.timed_cost
        hot = self._octave(
            self._start_factor * cost / math.sqrt(self._lines * max(1, best.charges))
            + min(1, self._start_factor) * _HOT_SWING * self._swing
        )
        avoidable = max(1 - self._unavoidable / (cost + self._swing), _LEAST_AVOIDABLE) if cost > 0 else 1
        further = _FURTHER * max(0.0, -math.log2(avoidable) - 1)
        frozen = max(hot - _SEQUENCING - further, min(hot - _SEQUENCING, octaves[-1] + _BAND[1] - 1))
        if fraction < self.sequencing:
            stay = np.select([octaves > hot + _SEQUENCING, octaves > hot, octaves > frozen], [0, _START, 1], 0)
            done = fraction / self.sequencing
        else:
            # What waits may be dear and beyond help, so the end leaves it out.
            running = (best.running_cost or best.cost) - best.timed_cost
            cold = self._octave(_COLD * running / self._lines + _COLD_SWING * self._swing) - further
            stay = np.select([octaves > frozen, octaves > cold], [0, 1], _END)
            done = (fraction - self.sequencing) / (1 - _DESCENT - self.sequencing)
        passed = (stay * self._weights).cumsum()
        return float(2 ** np.interp(done * passed[-1], passed, octaves)) if passed[-1] else 0.0

    def _octave(self, temperature: float) -> float:
        """Held within the range in which any term is weighed."""
        return math.log2(min(max(temperature, 2 ** self._octaves[-1]), 2 ** self._octaves[0]))


def _unavoidable_lateness(s: Search) -> float:
    """A lower bound: as if each line had the furnaces to itself, and took only its hold."""
    lines, downtimes = np.asarray(s.lines), np.asarray(s.downtimes)
    minutes, ends = 60 * lines["programme"][:, Programme._fields.index("hold_h")], np.full(len(lines), math.inf)
    for number, furnace in enumerate(np.asarray(s.furnaces)):
        loaded = lines["ready"]
        for stop in downtimes[furnace["downtimes_from"] : furnace["downtimes_until"]]:
            loaded = np.where((loaded < stop["end"]) & (loaded + minutes > stop["begin"]), stop["end"], loaded)
        ends = np.where(s.fits[:, number], np.minimum(ends, loaded + minutes), ends)
    is_late = (lines["due"] < ends) & (ends < math.inf)
    late, overdue = lines[is_late], ends[is_late] - lines["due"][is_late]
    return float(late["quantity"] @ np.minimum(late["late_once"] + late["late_per_minute"] * overdue, late["prize"]))


def _price_swing(s: Search) -> float:
    """By how much an hour's heating varies in cost, in a usual furnace and the first week whose prices differ."""
    swings = []
    for furnace in np.asarray(s.furnaces)[np.asarray(s.furnaces)["has_timer"]]:
        weeks = (s.price_sums[at : at + WEEK + 1] for at in dict.fromkeys(s.price_weeks[furnace["tariff"]]))
        spread = next((np.diff(week).std() for week in weeks if np.ptp(np.diff(week)) > _ROUNDING * np.ptp(week)), 0.0)
        swings.append(60 * max(furnace["power"], furnace["hold_power"]) * spread)
    return float(np.median(swings)) if swings else 0.0


def _usual_amounts(s: Search) -> list[float]:
    """For each term of the cost, about what one change to the plan does to it."""
    lines, furnaces, constants = np.asarray(s.lines), np.asarray(s.furnaces), s.constants
    pieces, spread = lines["quantity"], lines["high"] - lines["low"]
    hold_h = np.mean([programme_at(row, 0).hold_h for row in lines["programme"]])
    terms = (
        lines["waiting_cost"] * pieces,
        lines["left_due"],
        lines["late_once"] * pieces,
        lines["late_per_minute"] * pieces * DAY / 2,
        constants.mismatch * (spread / 2) ** 2,
        constants.unused_per_gram * s.room.ravel(),
        constants.unused_per_gram * lines["grams"],
        furnaces["per_minute"] * 60 * (hold_h + 1 / 60),
        s.changeovers["cost"].ravel(),
        np.array([constants.split]),
        np.array([_price_swing(s) / 2]),
    )
    counted = (term[(term > 0) & np.isfinite(term)] for term in terms)
    return [float(np.median(term)) for term in counted if len(term)] or [1.0]
