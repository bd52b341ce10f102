"""What a recorder's readings show: the soak, the peak, the gaps and the fastest heating."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from htcp_engine.model.chart import Gap
from htcp_engine.model.recorder_log import Channel, Flags, Floats, RecorderLog

_MEAN_OVER_S = 600
_RATE_OVER_S = 3300  # to the mean that is an hour later, give or take half of one


class Span(NamedTuple):
    begin: float
    end: float

    @property
    def hours(self) -> float:
        return (self.end - self.begin) / 3600


def runs(flags: Flags, broken_after: Flags | None = None) -> tuple[np.ndarray, np.ndarray]:
    """The first and the last index of each unbroken run of true flags."""
    joined = flags[:-1] & flags[1:]
    if broken_after is not None:
        joined &= ~broken_after
    return np.flatnonzero(flags & ~np.append(False, joined)), np.flatnonzero(flags & ~np.append(joined, False))


def in_band(log: RecorderLog, low_c: float, high_c: float) -> Flags:
    return unread_or_in_band(log, low_c, high_c) & ~unread(log)


def unread_or_in_band(log: RecorderLog, low_c: float, high_c: float) -> Flags:
    outside = np.zeros(len(log.seconds), bool)
    for channel in log.channels:
        for values in (channel.low, channel.high):
            outside |= (values < low_c) | (values > high_c)
    return ~outside


def unread(log: RecorderLog) -> Flags:
    return np.asarray(np.any([channel.unread for channel in log.channels], axis=0))


def soak(log: RecorderLog, low_c: float, high_c: float) -> Span | None:
    """The longest unbroken time for which every channel is in the band."""
    first, last = (log.seconds[rows] for rows in runs(in_band(log, low_c, high_c), log.gap_after))
    if not (last > first).any():
        return None
    longest = np.argmax(last - first)
    return Span(float(first[longest]), float(last[longest]))


def extremes(log: RecorderLog) -> tuple[float, float] | None:
    """The lowest and the highest true reading."""
    arrays = [values for channel in log.channels for values in (channel.low, channel.high)]
    lowest = np.fmin.reduce([np.fmin.reduce(values, initial=np.nan) for values in arrays])
    highest = np.fmax.reduce([np.fmax.reduce(values, initial=np.nan) for values in arrays])
    return None if np.isnan(lowest) else (float(lowest), float(highest))


def gaps(log: RecorderLog) -> Iterator[Gap]:
    """The longest of each channel, and the longest of the log itself."""
    spans = [(one.name, *runs(one.unread)) for one in log.channels]
    before = np.flatnonzero(log.gap_after)
    for name, first, last in (*spans, ("", before, before + 1)):
        if len(first):
            longest = np.argmax(log.seconds[last] - log.seconds[first])
            yield Gap(round(log.seconds[first[longest]]), round(log.seconds[last[longest]]), name, len(first))


def fastest_heating(log: RecorderLog) -> float | None:
    """In °C/h: the most that a channel rose in an hour. It goes by ten-minute means, which noise hardly moves."""
    rates = np.concatenate([_hourly_rates(log.seconds, channel) for channel in log.channels])
    return max(0.0, float(rates.max())) if len(rates) else None


def _hourly_rates(seconds: Floats, channel: Channel) -> Floats:
    true = ~channel.unread
    seconds, values = seconds[true], (channel.low[true] + channel.high[true]) / 2
    if len(values) < 2:
        return np.empty(0)
    values[1:-1] = np.median([values[:-2], values[1:-1], values[2:]], axis=0)  # takes out single spikes
    _, periods, counts = np.unique((seconds - seconds[0]) // _MEAN_OVER_S, return_inverse=True, return_counts=True)
    times, means = np.bincount(periods, seconds) / counts, np.bincount(periods, values) / counts
    later = np.searchsorted(times, times + _RATE_OVER_S)
    earlier = np.flatnonzero(later < len(times))
    rates: Floats = (means[later[earlier]] - means[earlier]) / (times[later[earlier]] - times[earlier]) * 3600
    return rates
