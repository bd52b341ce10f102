"""Which of a recorder's temperatures say nothing of the load: the room's, a cold junction's, or an average.

A name alone does not decide. "Room 2" may be a furnace, and "TC1 Avg" one sensor's mean over a minute.
"""

import re
from dataclasses import replace

import numpy as np

from htcp_engine.files.orders.words import tokens
from htcp_engine.model.recorder_log import Channel

_OUTSIDE = re.compile(
    r"ambi[ea]n|\b(t?amb|r?cjc?|rjc?) ?\d*\b|junction|\broom|cabinet|\bpanel|\bterminal|\binternal|outside|outdoor"
    r"|quench|\b(bath|tank|water|oil)|umgebung|\braum|\bhalle|aussen|(vergleichs|kalt|klemm\w*)stelle|schaltschrank"
    r"|abschreck|wasser|\b(ol)?bad|环境|室温|冷端|水温|油温|周囲|外気"
)
_AVERAGE = re.compile(r"\b(avg|ave|average|mean|mw)\b|mittelwert|\bmittel\b|durchschnitt|平均")
_WARMEST_OUTSIDE_C = 100
_COOLEST_FURNACE_C = 150
_ROUNDING_C = 0.6


def of_the_furnace(channels: list[Channel]) -> list[Channel]:
    """The same channels. With those others, `in_furnace` is false."""
    sensors = [one for one in channels if one.measured and not _says(_AVERAGE, one)]
    hot = any(_peak(one) >= _COOLEST_FURNACE_C for one in channels if one.measured)
    outside = [one for one in channels if hot and _says(_OUTSIDE, one) and _peak(one) < _WARMEST_OUTSIDE_C]
    sensors = [one for one in sensors if one not in outside]
    averages = [one for one in channels if _says(_AVERAGE, one) and _lies_between(one, sensors)]
    return [replace(one, in_furnace=False) if one in (*outside, *averages) else one for one in channels]


def _says(words: re.Pattern[str], channel: Channel) -> bool:
    return bool(words.search(" ".join(tokens(channel.name))))


def _peak(channel: Channel) -> float:
    """NaN for a sensor that is open throughout."""
    return float(np.fmax.reduce(channel.high))


def _lies_between(average: Channel, sensors: list[Channel]) -> bool:
    """While all are read. It then tells nothing that they don't."""
    if not sensors:
        return False
    low, high = np.min([one.low for one in sensors], axis=0), np.max([one.high for one in sensors], axis=0)
    read = ~np.isnan(low + high)
    between = (average.low >= low - _ROUNDING_C) & (average.high <= high + _ROUNDING_C)
    return bool(read.any() and between[read].all())
