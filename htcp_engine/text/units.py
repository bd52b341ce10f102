"""Figures, times and lists as the shop reads them. Everything is stored in kg, °C, mm and m³."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Literal

from htcp_engine.text.language import current_language, gettext, pgettext

Measure = Literal["weight", "temperature", "degrees", "rate", "length", "volume", "density", "hours"]

KG_PER_LB = 0.45359237


def marked(figure: str) -> str:
    """A figure as Python writes it, with the region's marks instead."""
    region = current_language().region
    if region.decimal_mark == "." and region.thousands_mark == ",":
        return figure
    return figure.translate({ord("."): region.decimal_mark, ord(","): region.thousands_mark})


def number(value: float, decimals: int = 2, *, thousands: bool = True) -> str:
    """With thousands marks and no trailing zeros: 1,210 or 2.5."""
    text = f"{round(value, decimals) + 0:{',' * thousands}.{decimals}f}"
    return marked(text.rstrip("0").rstrip(".") if decimals else text)


def price(cost: float) -> str:
    """A cost, which has no unit, with the decimals that its size calls for."""
    return number(cost, 0 if abs(cost) >= 1000 else 2 if abs(cost) >= 0.1 else 4)


def money(amount: float, currency: str = "", *, cents: bool = False) -> str:
    """1,240 EUR or 8.50 EUR. It is an estimate, so a large sum has no cents, but for a column of sums."""
    decimals = 2 if cents or abs(amount) < 99.995 else 0
    figure = marked(f"{round(amount, decimals) + 0:,.{decimals}f}")
    return f"{figure} {currency}".strip()


def sentences(*parts: str) -> str:
    """One after the other, but for empty ones. Chinese puts no space between them."""
    text = ""
    for part in filter(None, parts):
        text += f" {part}" if text and text[-1] not in "。！？" else part
    return text


def as_sentence(text: str) -> str:
    """With the language's full stop."""
    return one_stop(pgettext("ends a sentence", "{text}.").format(text=text))


def one_stop(text: str) -> str:
    """Where a sentence ends in a month such as the German "17. Jan.", that stop is the sentence's too."""
    if ".." not in text:
        return text
    shortened = (name for month in range(1, 13) if (name := month_name(month)).endswith("."))
    for name in shortened:
        text = re.sub(rf"(?<= {re.escape(name)})\.(?!\S)", "", text)
    return text


def listed(parts: Iterable[object]) -> str:
    """A, B, C."""
    return pgettext("between the items of a list", ", ").join(map(str, parts))


def any_of(parts: Iterable[str]) -> str:
    """A or B."""
    return pgettext("between two choices", " or ").join(parts)


def some_of(names: Sequence[str], most: int = 3) -> str:
    """A, B, C and 4 more."""
    if len(names) > most + 1:
        return gettext("{names} and {rest} more").format(names=listed(names[:most]), rest=number(len(names) - most))
    if len(names) > 1:
        return gettext("{names} and {last}").format(names=listed(names[:-1]), last=names[-1])
    return listed(names)


def as_people_count(name: str) -> tuple[list[str], str]:
    """A key to sort by: WO9 comes before WO10."""
    return [run.zfill(20) if run.isdecimal() else run for run in re.split(r"(\d+)", name.casefold())], name


def weekday_name(index: int) -> str:
    """Mon for 0."""
    return _nth(pgettext("the weekdays, short", "Mon|Tue|Wed|Thu|Fri|Sat|Sun"), index)


def month_name(month: int) -> str:
    """Jan for 1."""
    return _nth(pgettext("the months, short", "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec"), month - 1)


def _nth(names: str, index: int) -> str:
    each = names.split("|")
    return each[index] if index < len(each) else str(index + 1)


def day(moment: date) -> str:
    """Mon 4 Jan. The month is a word, so that no reader can swap it with the day."""
    pattern = "{weekday} {month} {day}" if _month_first() else pgettext("a date", "{weekday} {day} {month}")
    return pattern.format(weekday=weekday_name(moment.weekday()), day=moment.day, month=month_name(moment.month))


def day_and_month(moment: date) -> str:
    """4 Jan."""
    pattern = "{month} {day}" if _month_first() else pgettext("a date", "{day} {month}")
    return pattern.format(day=moment.day, month=month_name(moment.month))


def day_and_year(moment: date) -> str:
    """4 Jan 2027."""
    pattern = "{month} {day}, {year}" if _month_first() else pgettext("a date", "{day} {month} {year}")
    return pattern.format(day=moment.day, month=month_name(moment.month), year=moment.year)


def full_day(moment: date) -> str:
    """Mon 4 Jan 2027."""
    pattern = pgettext("a date", "{weekday} {date}")
    return pattern.format(weekday=weekday_name(moment.weekday()), date=day_and_year(moment))


def _month_first() -> bool:
    language = current_language()
    return language.region.month_first and not language.entries


def time_of_day(moment: datetime | time) -> str:
    """14:30, or 2:30 PM where that is the custom."""
    written = f"{moment:%H:%M}"
    if not current_language().region.twelve_hours:
        return written
    pattern = gettext("{time} AM") if moment.hour < 12 else gettext("{time} PM")
    which_clock = written[len("00:00") :]  # in autumn's repeated hour, such as " CEST"
    return pattern.format(time=f"{moment.hour % 12 or 12}:{moment.minute:02}") + which_clock


def when(moment: date) -> str:
    """Mon 4 Jan 06:00, or the day alone for a date."""
    return f"{day(moment)} {time_of_day(moment)}" if isinstance(moment, datetime) else day(moment)


def dated(moment: date) -> str:
    """4 Jan 2027 06:00, for what is read years later. For a date, the day alone."""
    return f"{day_and_year(moment)} {time_of_day(moment)}" if isinstance(moment, datetime) else day_and_year(moment)


def duration(hours: float) -> str:
    """2 h 30 min."""
    whole, minutes = divmod(round(hours * 60), 60)
    if not whole:
        return gettext("{minutes} min").format(minutes=minutes)
    pattern = gettext("{hours} h {minutes} min") if minutes else gettext("{hours} h")
    return pattern.format(hours=number(whole, 0), minutes=minutes)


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
        if self._degrees(low_c) == self._degrees(high_c):
            return self.temperature(high_c)
        return f"{self._degrees(low_c)}–{self.temperature(high_c)}"

    def size(self, sides_mm: Sequence[float]) -> str:
        """1,410 × 770 × 380 mm."""
        return f"{' × '.join(number(self.shown('length', side), 1) for side in sides_mm)} {self.symbol('length')}"

    def tons(self, kg: float) -> str:
        return f"{marked(f'{kg / self.ton[1]:,.1f}')} {self.ton[0]}"

    def per_ton(self, symbol: str) -> str:
        """EUR/t."""
        return f"{symbol}/{self.ton[0].removesuffix('s')}"

    def money_per_ton(self, per_kg: float, currency: str) -> str:
        return money(per_kg * self.ton[1], self.per_ton(currency))

    def _degrees(self, celsius: float) -> str:
        # No thousands mark: in much of the world 1,030 °C reads as one degree.
        return number(self.shown("temperature", celsius), 1, thousands=False)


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
