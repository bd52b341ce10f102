"""How the temperature falls. It is set by the problem's own costs, so the weights may have any scale."""

import math

import numpy as np

from htcp_engine.rules.formulas import programme_at
from htcp_engine.search.anneal.state import DAY, Record, Search

# In octaves: each one halves the temperature.
_STEP = 0.25
_SHAPING = 3  # the main stage, in which the order of the charges settles; the brief start before it is as wide
_BAND = 2, 5  # above and below a term's usual amount: the temperatures at which the search weighs that term

# How long an octave lasts, beside one in the main part of its stage.
_START, _END, _OUT_OF_BAND = 0.2, 0.15, 0.01

_COLD = 0.05  # where the main part of finishing ends, as a multiple of what the average line costs
_QUENCH = 0.02  # the last part of the search, which only goes downhill


class Schedule:
    """The first part of the search is for `shaping` the plan, and the rest for finishing its loads.

    Shaping begins at `warmth` times the geometric mean of what a line and a charge cost on average.
    """

    def __init__(self, s: Search, warmth: float, shaping: float) -> None:
        self.shaping, self._warmth, self._lines = shaping, warmth, len(s.lines)
        amounts = np.log2(_usual_amounts(s))
        self._octaves = np.arange(amounts.max() + _BAND[0], amounts.min() - _BAND[1], -_STEP)
        below = amounts[:, None] - self._octaves
        self._weights = np.where(((below >= -_BAND[0]) & (below <= _BAND[1])).any(axis=0), 1, _OUT_OF_BAND)

    def temperature(self, fraction: float, best: Record) -> float:
        if fraction >= 1 - _QUENCH:
            return 0.0
        octaves = self._octaves
        hot = self._octave(self._warmth * best.cost / math.sqrt(self._lines * max(1, best.charges)))
        if fraction < self.shaping:
            stay = np.select([octaves > hot + _SHAPING, octaves > hot, octaves > hot - _SHAPING], [0, _START, 1], 0)
            done = fraction / self.shaping
        else:
            # What waits may be dear and beyond help, so the end leaves it out.
            cold = self._octave(_COLD * (best.running_cost or best.cost) / self._lines)
            stay = np.select([octaves > hot - _SHAPING, octaves > cold], [0, 1], _END)
            done = (fraction - self.shaping) / (1 - _QUENCH - self.shaping)
        passed = (stay * self._weights).cumsum()
        return float(2 ** np.interp(done * passed[-1], passed, octaves)) if passed[-1] else 0.0

    def _octave(self, temperature: float) -> float:
        """Held within the range in which any term is weighed."""
        return math.log2(min(max(temperature, 2 ** self._octaves[-1]), 2 ** self._octaves[0]))


def _usual_amounts(s: Search) -> list[float]:
    """For each term of the cost, about what one change to the plan does to it."""
    lines, furnaces, shop = np.asarray(s.lines), np.asarray(s.furnaces), s.shop
    pieces, spread = lines["quantity"], lines["high"] - lines["low"]
    hold_h = np.mean([programme_at(row, 0).hold_h for row in lines["programme"]])
    terms = (
        lines["waiting_cost"] * pieces,
        lines["left_due"],
        lines["late_once"] * pieces,
        lines["late_per_minute"] * pieces * DAY / 2,
        shop.mismatch * (spread / 2) ** 2,
        shop.unused_per_gram * s.room.ravel(),
        shop.unused_per_gram * lines["grams"],
        furnaces["per_minute"] * 60 * (hold_h + 1 / 60),
        s.changeovers["cost"].ravel(),
        np.array([shop.split]),
    )
    counted = (term[(term > 0) & np.isfinite(term)] for term in terms)
    return [float(np.median(term)) for term in counted if len(term)] or [1.0]
