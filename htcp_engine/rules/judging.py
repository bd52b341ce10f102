"""Whether a recorder's readings show that a line's soak, band and heating rate were kept.

A limit is kept, or not kept, only if that holds whatever happened while there were no true readings.
"""

from functools import cache

import numpy as np
from msgspec.structs import replace

from htcp_engine.model.chart import Finding, Judgement
from htcp_engine.model.recorder_log import RecorderLog
from htcp_engine.rules.soak import Span, extremes, fastest_heating, in_band, runs, soak, unread, unread_or_in_band

_SETTLED_S = 600  # as a load comes into the band, noise takes it in and out for a while
_LEEWAY_S = 600  # a charge's times are written down no more exactly
_RATE_LEEWAY, _RATE_LEEWAY_C_PER_H = 0.03, 3
_COLD_C = 100
_HOUR_S = 3600


class Judge:
    """Of a log that is cut to a charge. Its seconds count from loading; the programme ran from `start` to `end`."""

    def __init__(self, log: RecorderLog, start: float, end: float) -> None:
        self._log, self._start, self._end = log, start, end
        self._unread, self._gap_after = unread(log), log.gap_after
        self.begins_late = bool(log.seconds[0] - start > max(_LEEWAY_S, log.interval[0]))
        self.ends_early = bool(end - log.seconds[-1] > max(_LEEWAY_S, log.interval[-1]))
        self._extremes = extremes(log)
        self._heating = cache(self._heating_until)

    def finding(self, asked: Finding) -> Finding:
        """With the figures and the judgements filled in."""
        log, low, high = self._log, asked.low_c, asked.high_c
        soaked, possible = soak(log, low, high), self._longest_possible_h(low, high)
        held = self._held(low, high) or soaked
        lowest = held and extremes(log.between(*held))
        peak = self._extremes and self._extremes[1]
        band: Judgement = "kept"
        if (peak and peak > high) or (lowest and lowest[0] < low) or not possible:
            band = "not_kept"
        elif held is None or self._unknown_around(held):
            band = "not_judged"
        fastest, whole = self._heating(held.begin if held else self._end)
        return replace(
            asked,
            soak_begin=round(soaked.begin) if soaked else None,
            soak_h=round(soaked.hours, 4) if soaked else 0,
            peak_c=peak and round(peak, 2),
            lowest_c=round(lowest[0], 2) if lowest else None,
            heating_c_per_h=fastest and round(fastest, 1),
            soak=self._soak(asked, soaked.hours if soaked else 0, possible),
            band=band,
            heating=_heating(asked.heating_max_c_per_h, fastest, whole),
        )

    def _soak(self, asked: Finding, hours: float, possible: float) -> Judgement:
        most = np.inf if asked.hold_max_h is None else asked.hold_max_h
        if hours > most + 1e-9 or possible < asked.hold_h - 1e-9:
            return "not_kept"
        sampling = 2 * self._log.interval.max() / _HOUR_S
        return "kept" if hours >= asked.hold_h - 1e-9 and possible <= most + sampling + 1e-9 else "not_judged"

    def _longest_possible_h(self, low: float, high: float) -> float:
        """From one reading that is outside the band to the next, or the length of a gap."""
        seconds = self._log.seconds
        edges = np.concatenate([[min(self._start, seconds[0])], seconds, [max(self._end, seconds[-1])]])
        first, last = runs(unread_or_in_band(self._log, low, high))
        unknown = np.concatenate([[self.begins_late], self._gap_after, [self.ends_early]])
        lengths = np.append(edges[last + 2] - edges[first], np.diff(edges)[unknown])
        return float(lengths.max(initial=0)) / _HOUR_S

    def _held(self, low: float, high: float) -> Span | None:
        """From when all had first settled in the band to when they last left it."""
        first, last = (self._log.seconds[rows] for rows in runs(in_band(self._log, low, high), self._gap_after))
        settled = np.flatnonzero(last - first >= _SETTLED_S)
        return Span(float(first[settled[0]]), float(last[settled[-1]])) if len(settled) else None

    def _unknown_around(self, span: Span) -> bool:
        seconds = self._log.seconds
        before, after = int(np.searchsorted(seconds, span.begin)) - 1, int(np.searchsorted(seconds, span.end, "right"))
        if (before < 0 and self.begins_late) or (after == len(seconds) and self.ends_early):
            return True
        return bool(self._unread[max(0, before) : after + 1].any() or self._gap_after[max(0, before) : after].any())

    def _heating_until(self, end: float) -> tuple[float | None, bool]:
        """The fastest rate, and whether all of the heating was read."""
        log = self._log.between(self._start, max(end, self._start + _HOUR_S) + _LEEWAY_S)
        if not len(log.seconds):
            return None, False
        warm = any(channel.high[0] > _COLD_C for channel in log.channels)
        missed = (self.begins_late and warm) or (self.ends_early and end == self._end)
        return fastest_heating(log), not (missed or self._unknown_for_long(self._start, end))

    def _unknown_for_long(self, begin: float, end: float) -> bool:
        """A short lapse hides nothing from a rate that is taken over an hour."""
        log = self._log.between(begin, end)
        times = np.concatenate([log.seconds[:1], log.seconds[~unread(log)], log.seconds[-1:]])
        return bool(len(times) and np.diff(times).max() > max(_LEEWAY_S, 1.5 * log.interval.max()))


def _heating(limit: float | None, fastest: float | None, whole: bool) -> Judgement:
    if limit is None:
        return "not_asked"
    if fastest is not None and fastest > limit + max(limit * _RATE_LEEWAY, _RATE_LEEWAY_C_PER_H):
        return "not_kept"
    return "kept" if fastest is not None and whole else "not_judged"
