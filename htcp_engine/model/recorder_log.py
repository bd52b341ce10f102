"""All the readings of a furnace's recorder, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from htcp_engine.errors import InputError
from htcp_engine.text.translation import tr

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Timing = Literal["dated", "time_of_day", "elapsed"]

_GAP_INTERVALS = 5


@dataclass(frozen=True, eq=False)
class Channel:
    """In °C, and NaN with no true reading. The two arrays are one, unless the recorder logs a Min and a Max."""

    name: str
    low: Floats
    high: Floats
    address: str = ""  # the recorder's own name for it, such as CH1
    measured: bool = True  # not a set point or an alarm's limit
    in_furnace: bool = True  # not an average of others, a cold junction, or the room's temperature

    @property
    def unread(self) -> Flags:
        return np.isnan(self.low) | np.isnan(self.high)

    def part(self, rows: slice | NDArray[np.intp] | Flags) -> "Channel":
        low = self.low[rows]
        return replace(self, low=low, high=low if self.high is self.low else self.high[rows])


@dataclass(frozen=True, eq=False)
class RecorderLog:
    begin: datetime  # what `seconds` count from. Its day means nothing unless the log is dated
    seconds: Floats  # elapsed, and in order
    interval: Floats  # for each reading, the usual time from one to the next in its file
    channels: tuple[Channel, ...]
    timing: Timing = "dated"
    notes: tuple[str, ...] = ()  # what was taken for granted in reading it

    @property
    def gap_after(self) -> Flags:
        """For each reading but the last."""
        most: Floats = _GAP_INTERVALS * np.maximum(self.interval[:-1], self.interval[1:])
        return np.diff(self.seconds) > most + 1e-4

    def between(self, first: float, last: float) -> "RecorderLog":
        rows = slice(np.searchsorted(self.seconds, first), np.searchsorted(self.seconds, last, "right"))
        channels = tuple(channel.part(rows) for channel in self.channels)
        return replace(self, seconds=self.seconds[rows], interval=self.interval[rows], channels=channels)

    def with_channels(self, names: Sequence[str]) -> "RecorderLog":
        """With no names, all that are measured."""
        chosen = [self._named(name) for name in names] or [one for one in self.channels if one.measured]
        return replace(self, channels=tuple(dict.fromkeys(chosen)))

    def _named(self, name: str) -> Channel:
        found = [one for one in self.channels if one.name == name]
        found += (one for one in self.channels if _plain(name) in (_plain(one.name), _plain(one.address or one.name)))
        if not found:
            names = [one.name for one in self.channels]
            raise InputError(tr('There is no temperature "{name}". There are: {names:list}.', name=name, names=names))
        return found[0]


def _plain(name: str) -> str:
    return "".join(name.casefold().split())
