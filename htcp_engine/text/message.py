"""What the engine has to say, as a value. Logic reads its id, arguments and severity; only the edge words it."""

from collections.abc import Callable
from datetime import timedelta
from string import Formatter
from typing import Any, Literal, get_args

from msgspec import Struct
from msgspec.structs import replace

from htcp_engine.text.units import Measure, Units, count, dated, day, duration, number, price, some_of, when

Severity = Literal["alarm", "warning", "hint"]  # an alarm is about castings that are in danger now
SEVERITIES: tuple[Severity, ...] = get_args(Severity)


class Message(Struct, frozen=True):
    """Make one with `message` or `plural`. In a template, `{name:style}` names one of `STYLES` or `UNIT_STYLES`."""

    id: str
    template: str  # in English
    args: tuple[tuple[str, Any], ...] = ()
    severity: Severity = "warning"
    more: tuple["Message", ...] = ()  # the sentences that follow it

    @property
    def topic(self) -> str:
        """The id up to its first dot, which the wordings of one thing share."""
        return self.id.partition(".")[0]

    def arg(self, name: str) -> Any:
        """None where it has no such argument."""
        return next((value for key, value in self.args if key == name), None)

    def then(self, *more: "Message | None") -> "Message":
        return replace(self, more=(*self.more, *filter(None, more)))

    @property
    def text(self) -> str:
        args = dict(self.args)
        own = _Wording(args.get("units")).vformat(self.template, (), args)
        return " ".join((own, *(sentence.text for sentence in self.more)))

    def __str__(self) -> str:
        return self.text


def message(id: str, template: str, /, severity: Severity = "warning", **args: Any) -> Message:
    """The id and the template are literals, so that they can be collected from the source."""
    return Message(id, template, tuple(args.items()), severity)


def plural(id: str, one: str, many: str, /, count: int, severity: Severity = "warning", **args: Any) -> Message:
    return Message(id, one if count == 1 else many, (("count", count), *args.items()), severity)


def _in_days(time: timedelta) -> str:
    """3 h 20 min, or 2 days 5 h."""
    hours = time.total_seconds() / 3600
    if hours < 24:
        return duration(hours)
    days, rest = divmod(round(hours), 24)
    return count(days, "day") + (f" {rest} h" if rest else "")


STYLES: dict[str, Callable[[Any], str]] = {
    "when": when,
    "day": day,
    "dated": dated,
    "hours": duration,
    "span": lambda span: duration(span.total_seconds() / 3600),
    "days": _in_days,
    "number": number,
    "price": price,
    "some": some_of,
    "numbers": lambda numbers: some_of([*map(str, numbers)], 20),  # whoever fetches paper from the floor needs each
    "list": lambda parts: ", ".join(map(str, parts)),
    "or": " or ".join,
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
        if isinstance(value, Message):
            return value.text
        if style in UNIT_STYLES:
            return UNIT_STYLES[style](self._units, value)
        return STYLES[style](value) if style in STYLES else format(value, style)
