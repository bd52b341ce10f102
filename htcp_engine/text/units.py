"""Figures, times and lists as the shop reads them. Everything is stored in kg, °C, mm and m³."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

Measure = Literal["weight", "temperature", "degrees", "rate", "length", "volume", "density", "hours"]

KG_PER_LB = 0.45359237
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def number(value: float, decimals: int = 2) -> str:
    """With thousands marks and no trailing zeros: 1,210 or 2.5."""
    text = f"{round(value, decimals) + 0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def price(cost: float) -> str:
    """A cost, which has no unit, with the decimals that its size calls for."""
    return number(cost, 0 if abs(cost) >= 1000 else 2 if abs(cost) >= 0.1 else 4)


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def some_of(names: Sequence[str], most: int = 3) -> str:
    """A, B, C and 4 more."""
    shown = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most + 1 else list(names)
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def as_people_count(name: str) -> tuple[list[str], str]:
    """A key to sort by: WO9 comes before WO10."""
    return [run.zfill(20) if run.isdecimal() else run for run in re.split(r"(\d+)", name.casefold())], name


def day(moment: date) -> str:
    """Mon 4 Jan. The month is a word, so that no reader can swap it with the day."""
    return f"{_WEEKDAYS[moment.weekday()]} {moment.day} {_MONTHS[moment.month - 1]}"


def when(moment: date) -> str:
    """Mon 4 Jan 06:00, or the day alone for a date."""
    return f"{day(moment)} {moment:%H:%M}" if isinstance(moment, datetime) else day(moment)


def dated(moment: datetime) -> str:
    """4 Jan 2027 06:00, for what is read years later."""
    return f"{moment.day} {_MONTHS[moment.month - 1]} {moment:%Y %H:%M}"


def duration(hours: float) -> str:
    """2 h 30 min."""
    whole, minutes = divmod(round(hours * 60), 60)
    if not whole:
        return f"{minutes} min"
    return f"{whole:,} h {minutes} min" if minutes else f"{whole:,} h"


@dataclass(frozen=True, eq=False)
class Units:
    scales: dict[Measure, tuple[str, float, float]]  # symbol, factor and offset: shown = stored × factor + offset
    ton: tuple[str, float]  # symbol, and kilograms in one

    def symbol(self, measure: Measure) -> str:
        return self.scales[measure][0]

    def shown(self, measure: Measure, stored: float) -> float:
        _, factor, offset = self.scales[measure]
        return stored * factor + offset

    def stored(self, measure: Measure, shown: float) -> float:
        _, factor, offset = self.scales[measure]
        return (shown - offset) / factor

    def text(self, measure: Measure, stored: float, decimals: int = 2) -> str:
        return f"{number(self.shown(measure, stored), decimals)} {self.symbol(measure)}"

    def weight(self, kg: float) -> str:
        return self.text("weight", kg, 3 if abs(kg) < 1 else 1)

    def temperature(self, celsius: float) -> str:
        return f"{self._degrees(celsius)} {self.symbol('temperature')}"

    def band(self, low_c: float, high_c: float) -> str:
        return f"{self._degrees(low_c)}–{self.temperature(high_c)}"

    def size(self, sides_mm: Sequence[float]) -> str:
        """1,410 × 770 × 380 mm."""
        return f"{' × '.join(number(self.shown('length', side), 1) for side in sides_mm)} {self.symbol('length')}"

    def tons(self, kg: float) -> str:
        return f"{kg / self.ton[1]:,.1f} {self.ton[0]}"

    def _degrees(self, celsius: float) -> str:
        # No thousands mark: in much of the world 1,030 °C reads as one degree.
        return number(self.shown("temperature", celsius), 1).replace(",", "")


METRIC = Units(
    {
        "weight": ("kg", 1, 0),
        "temperature": ("°C", 1, 0),
        "degrees": ("°C", 1, 0),
        "rate": ("°C/h", 1, 0),
        "length": ("mm", 1, 0),
        "volume": ("m³", 1, 0),
        "density": ("kg/m³", 1, 0),
        "hours": ("h", 1, 0),
    },
    ("t", 1000),
)
IMPERIAL = Units(
    {
        "weight": ("lb", 1 / KG_PER_LB, 0),
        "temperature": ("°F", 1.8, 32),
        "degrees": ("°F", 1.8, 0),
        "rate": ("°F/h", 1.8, 0),
        "length": ("in", 1 / 25.4, 0),
        "volume": ("ft³", 1 / 0.3048**3, 0),
        "density": ("lb/ft³", 0.3048**3 / KG_PER_LB, 0),
        "hours": ("h", 1, 0),
    },
    ("US tons", 2000 * KG_PER_LB),
)
