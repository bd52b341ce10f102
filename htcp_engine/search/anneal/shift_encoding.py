"""The furnaces' shifts as the tables that `shifts.py` reads. They hold one week of each pattern."""

from bisect import bisect_left
from collections.abc import Hashable, Sequence
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from htcp_engine.model.clock import changes
from htcp_engine.model.settings import Furnace
from htcp_engine.rules.calendar import shift_spans
from htcp_engine.rules.spec import MINUTE
from htcp_engine.search.anneal.state import WEEK, Indices

WEEKS_PAST_HORIZON = 520  # a charge that is loaded before it may end after it


def shift_tables(
    furnaces: Sequence[Furnace], start: datetime, horizon: datetime
) -> tuple[Indices, NDArray[np.int16], NDArray[np.int16]]:
    """`Search.shift_weeks`, `until_shift` and `since_shift`."""
    patterns = week_patterns(start, horizon) if any(furnace.shifts for furnace in furnaces) else [0]
    weeks = {week: number for number, week in enumerate(dict.fromkeys(patterns))}
    tables = {
        shifts: np.concatenate([_one_week(furnace, start + week * WEEK * MINUTE) for week in weeks], axis=1)
        for shifts, furnace in {furnace.shifts: furnace for furnace in furnaces}.items()
    }
    until, since = np.stack([tables[furnace.shifts] for furnace in furnaces], axis=1)
    return np.array([weeks[week] * WEEK for week in patterns], np.int64), until, since


def week_patterns(start: datetime, horizon: datetime) -> list[int]:
    """For each week of the plan, the first that has its shifts at the same minutes."""
    weeks = (horizon - start) // MINUTE // WEEK + WEEKS_PAST_HORIZON
    found = list(changes(start - 2 * WEEK * MINUTE, start + (weeks + 2) * WEEK * MINUTE))
    if not found:
        return [0]
    minutes = [(change.moment - start) // MINUTE for change in found]
    steps = [change.by // MINUTE for change in found]
    first: dict[Hashable, int] = {}
    patterns = []
    for week in range(weeks):
        low, high = bisect_left(minutes, (week - 2) * WEEK), bisect_left(minutes, (week + 3) * WEEK)
        near = tuple((minutes[at] - week * WEEK, steps[at]) for at in range(low, high))
        patterns.append(first.setdefault((sum(steps[:low]), near), week))
    return patterns


def _one_week(furnace: Furnace, begin: datetime) -> NDArray[np.int16]:
    """For each of its minutes: the minutes to the next one on shift, and since the last."""
    margin = WEEK + WEEK // 7  # from one weekly shift to the next may be more than a week, when the clocks go back
    size = WEEK + 2 * margin
    first, manned = begin - margin * MINUTE, np.zeros(size, bool)
    for opens, closes in shift_spans(furnace, first, first + size * MINUTE):
        manned[max(0, -((first - opens) // MINUTE)) : max(0, (closes - first) // MINUTE + 1)] = True
    minutes = np.arange(size)
    until = np.minimum.accumulate(np.where(manned, minutes, size)[::-1])[::-1] - minutes
    since = minutes - np.maximum.accumulate(np.where(manned, minutes, 0))
    return np.stack([until, since])[:, margin : margin + WEEK].astype(np.int16)
