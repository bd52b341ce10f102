"""How the temperature falls. It is set by the problem's own costs, so the weights may have any scale."""

import numpy as np

from htcp_engine.search.anneal.state import DAY, Record, Search
from htcp_engine.search.anneal.tune import K

_STEP = 0.25  # octaves
_BAND = 5  # octaves below a term's usual amount in which the search still weighs that term
_QUENCH = 0.02  # the last part of the search, which only goes downhill


class Schedule:
    """`warmth` is where the main stage begins, as a multiple of what the average line costs."""

    def __init__(self, s: Search, warmth: float) -> None:
        self._warmth, self._lines = warmth, len(s.lines)
        amounts = np.log2(_usual_amounts(s))
        self._octaves = np.arange(amounts.max() + 2, amounts.min() - _BAND, -_STEP)
        below = amounts[:, None] - self._octaves
        self._matters = ((below >= -2) & (below <= _BAND)).any(axis=0)

    def temperature(self, fraction: float, best: Record) -> float:
        """It lingers between what a line costs and a small part of that, and skips the scales at which no term lies."""
        if fraction >= 1 - _QUENCH or best.cost <= 0:
            return 0.0
        hot = np.log2(self._warmth * best.cost / self._lines)
        # What waits may be dear and beyond help, so the end leaves it out.
        cold = np.log2(K[81] * (best.running_cost if best.running_cost > 0 else best.cost) / self._lines)
        octaves = self._octaves
        stay = np.select([octaves > hot + 3, octaves > hot, octaves > cold], [0, K[7], 1], K[8]) * self._matters
        passed = stay.cumsum()
        return float(2 ** np.interp(fraction / (1 - _QUENCH) * passed[-1], passed, octaves)) if passed[-1] else 0.0


def _usual_amounts(s: Search) -> list[float]:
    """For each term of the cost, about what one change to the plan does to it."""
    lines, furnaces, shop = np.asarray(s.lines), np.asarray(s.furnaces), s.shop
    pieces, spread = lines["quantity"], lines["high"] - lines["low"]
    terms = (
        lines["waiting_cost"] * pieces,
        lines["left_due"],
        lines["late_once"] * pieces,
        lines["late_per_minute"] * pieces * DAY / 2,
        shop.mismatch * (spread / 2) ** 2,
        shop.unused_per_gram * s.room.ravel(),
        shop.unused_per_gram * lines["grams"],
        furnaces["per_minute"] * 60 * (lines["hold"].mean() + 1 / 60),
        s.changeovers["cost"].ravel(),
        np.array([shop.split]),
    )
    counted = (term[(term > 0) & np.isfinite(term)] for term in terms)
    return [float(np.median(term)) for term in counted if len(term)] or [1.0]
