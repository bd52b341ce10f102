"""What the engine has to say, as a value. Logic reads its id, arguments and severity; only the edge words it."""

from typing import Any, Literal, get_args

from msgspec import Struct
from msgspec.structs import replace

from htcp_engine.text.language import gettext, ngettext
from htcp_engine.text.styles import fill
from htcp_engine.text.units import sentences

Severity = Literal["alarm", "warning", "hint"]  # an alarm is about castings that are in danger now
SEVERITIES: tuple[Severity, ...] = get_args(Severity)


class Message(Struct, frozen=True):
    """Make one with `message` or `plural`. In a template, `{name:style}` names a style of `styles.py`."""

    id: str
    template: str  # in English
    args: tuple[tuple[str, Any], ...] = ()
    severity: Severity = "warning"
    more: tuple["Message", ...] = ()  # the sentences that follow it
    many: str = ""  # the template's plural, where the argument `count` chooses between the two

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
        template = ngettext(self.template, self.many, args["count"]) if self.many else gettext(self.template)
        return sentences(fill(template, args), *(sentence.text for sentence in self.more))

    def __str__(self) -> str:
        return self.text

    def __format__(self, style: str) -> str:
        return self.text


def message(id: str, template: str, /, severity: Severity = "warning", **args: Any) -> Message:
    """The id and the template are literals, so that they can be collected from the source."""
    return Message(id, template, tuple(args.items()), severity)


def plural(id: str, one: str, many: str, /, count: int, severity: Severity = "warning", **args: Any) -> Message:
    return Message(id, one, (("count", count), *args.items()), severity, many=many)
