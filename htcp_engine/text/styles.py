"""Fills in a template, in which `{name:style}` says how a value is worded."""

from collections.abc import Callable, Mapping
from datetime import timedelta
from string import Formatter
from typing import Any

from htcp_engine.text.language import ngettext
from htcp_engine.text.units import (
    Measure,
    Units,
    any_of,
    dated,
    day,
    duration,
    listed,
    marked,
    number,
    one_stop,
    price,
    some_of,
    time_of_day,
    when,
)


def _in_days(time: timedelta) -> str:
    """3 h 20 min, or 2 days 5 h."""
    hours = time.total_seconds() / 3600
    if hours < 24:
        return duration(hours)
    days, rest = divmod(round(hours), 24)
    return fill(
        ngettext("{count:,} day {hours} h", "{count:,} days {hours} h", days)
        if rest
        else ngettext("{count:,} day", "{count:,} days", days),
        {"count": days, "hours": rest},
    )


STYLES: dict[str, Callable[[Any], str]] = {
    "when": when,
    "day": day,
    "time": time_of_day,
    "dated": dated,
    "hours": duration,
    "span": lambda span: duration(span.total_seconds() / 3600),
    "days": _in_days,
    ",": lambda value: marked(f"{value:,}"),
    "number": number,
    "price": price,
    "some": some_of,
    "numbers": lambda numbers: some_of([*map(str, numbers)], 20),  # whoever fetches paper from the floor needs each
    "list": listed,
    "or": any_of,
}


def _measure(measure: Measure, decimals: int = 2) -> Callable[[Units, float], str]:
    return lambda units, value: units.text(measure, value, decimals)


# These take stored figures (kg, °C, m³), and need the shop's `units` among the arguments.
UNIT_STYLES: dict[str, Callable[[Units, Any], str]] = {
    "weight": Units.weight,
    "tons": Units.tons,
    "temperature": Units.temperature,
    "band": lambda units, band: units.band(*band),
    "degrees": _measure("degrees"),
    "rate": _measure("rate"),
    "length": _measure("length"),
    "size": Units.size,
    "volume": _measure("volume", 3),
}


class _Wording(Formatter):
    def __init__(self, units: Any) -> None:
        self._units = units

    def format_field(self, value: Any, style: str) -> str:
        if style in UNIT_STYLES:
            return UNIT_STYLES[style](self._units, value)
        if style in STYLES:
            return STYLES[style](value)
        text = format(value, style)
        return marked(text) if isinstance(value, float | int) else text


def fill(template: str, args: Mapping[str, Any]) -> str:
    text = _Wording(args.get("units")).vformat(template, (), args)
    return one_stop(text) if "}." in template else text


def fields(template: str) -> set[tuple[str, str]]:
    """The name and the style of each. A lone brace raises ValueError."""
    return {(name, style or "") for _, name, style, _ in Formatter().parse(template) if name is not None}
