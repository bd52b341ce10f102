"""Thins a channel to the few points that draw it, so that years of charts do not slow a save."""

import heapq
from itertools import pairwise

import numpy as np

from htcp_engine.model.chart import Curve, Point
from htcp_engine.model.recorder_log import Channel, RecorderLog
from htcp_engine.rules.soak import runs

_MOST_POINTS = 120
_MOST_BREAKS = 12
_NEAR_ENOUGH_C = 1.0


def thinned(log: RecorderLog, channel: Channel) -> Curve:
    """Ramer, Douglas and Peucker's method, the largest error first: a spike is the first thing to be kept."""
    true = np.flatnonzero(~channel.unread)
    if not len(true):
        return Curve(channel.name, ())
    seconds, low, high = log.seconds[true], channel.low[true], channel.high[true]
    ends = np.searchsorted(true, runs(~channel.unread, log.gap_after)[1][:-1])
    breaks = set(ends[np.argsort(seconds[ends] - seconds[ends + 1])[:_MOST_BREAKS]].tolist())
    kept = {row: float(low[row] + high[row]) / 2 for row in (0, len(true) - 1, *breaks, *(row + 1 for row in breaks))}
    worst: list[tuple[float, int, float, int, int]] = []

    def consider(first: int, last: int) -> None:
        if last - first > 1:
            rows = slice(first + 1, last)
            line = np.interp(seconds[rows], (seconds[first], seconds[last]), (kept[first], kept[last]))
            errors = np.maximum(high[rows] - line, line - low[rows])
            at = int(errors.argmax())
            row = first + 1 + at
            value = high[row] if high[row] - line[at] >= line[at] - low[row] else low[row]
            heapq.heappush(worst, (-float(errors[at]), row, float(value), first, last))

    for first, last in pairwise(sorted(kept)):
        consider(first, last)
    while worst and len(kept) < _MOST_POINTS and -worst[0][0] > _NEAR_ENOUGH_C:
        _, row, kept[row], first, last = heapq.heappop(worst)
        consider(first, row)
        consider(row, last)
    points: list[Point] = []
    for row in sorted(kept):
        points.append((round(seconds[row]), round(kept[row], 1)))
        if row in breaks:
            points.append((round(seconds[row]), None))
    return Curve(channel.name, tuple(points))
