"""A hold that is written as a rule: "1h/25mm min 3h", "1 Std. je 25 mm, mind. 2 Std.", "每25mm保温1小时,至少3小时"."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

_LONGEST = 160
_NUMBER = r"(?:\d+ )?[13]/[24](?!\d)|\d+(?:[.,]\d{1,2})?(?!\d)|\.\d+"
_HOURS = r"(?:hours?|hrs?|h|stunden?|std)(?![a-z])\.?|个?小时"
_MINUTES = r"(?:minutes?|minuten?|mins?)(?![a-z])\.?|分钟"
_TIME = rf"(?P<time>{_NUMBER}) ?(?:(?P<hours>{_HOURS})|(?P<minutes>{_MINUTES}))"
_LENGTH = rf'(?:(?P<length>{_NUMBER}) ?)?(?P<unit>(?:mm|cm|inch(?:es)?|in|zoll)(?![a-z])\.?|"|′′|毫米|厘米|英寸)'
_PER = r"/ ?每?|per|for (?:each|every)|each|every|je|pro|每"
_LEAST = (
    r"(?<![a-z])(?:minimum|mindestens|mind|min|at least|not? less than|wenigstens)(?![a-z])\.?"
    r"|>=|≥|至少|最少|最短|不少于|不小于|不低于|以上"
)
_MOST = (
    r"(?<![a-z])(?:maximum|maximal|max|at most|not? more than|höchstens|within)(?![a-z])\.?"
    r"|<=|≤|最多|最长|不超过|不大于|以内"
)
_RATES = (
    re.compile(rf"{_TIME} ?(?:{_PER}) ?{_LENGTH}"),
    re.compile(rf"(?:每|je|pro|per) ?{_LENGTH}[ :]*(?:壁厚|厚度|wanddicke)? ?(?:保温)? ?{_TIME}"),
)
_SAME_IN_MM = re.compile(r"[(\[]25(?:[.,]4)? ?mm[)\]]")
_GREATER = re.compile(r"whichever is (?:the )?(?:greater|longer)|取较?大[值者]")
_FILLER = re.compile(
    r"(?<![a-z])(?:of|the|a|with|but|and|or|soak|hold|time|section|thickness|wall|ruling|thickest|cross"
    r"|at temp(?:erature)?|wanddicke|wandstärke|dicke|querschnitt|haltezeit|jedoch|aber|und)(?![a-z])"
    r"|保温|时间|有效|壁厚|厚度|[且但或按]|[ ,;:.()、。-]"
)
# The standards write "1 h per inch (25 mm)". Taking them as equal never shortens a hold.
_MM = {"mm": 1, "毫米": 1, "cm": 10, "厘米": 10}
_INCH_MM = 25


@dataclass(frozen=True)
class SoakRule:
    """In hours. None is what the text does not say."""

    per_25mm: float | None = None
    least: float | None = None
    most: float | None = None

    @property
    def cells(self) -> dict[str, float]:
        named = {"hold_h_per_25mm": self.per_25mm, "min_hold_h": self.least, "hold_max_h": self.most}
        return {name: hours for name, hours in named.items() if hours is not None}


def read_soak_rule(text: str, unit: str = "h") -> SoakRule | None:
    """None for a plain time, and unless every word is understood. `unit` is that of a bare number: h or min."""
    if len(text) > _LONGEST or text.isdigit():
        return None
    text = _SAME_IN_MM.sub(" ", _plain(text))
    per_25mm = None
    if rate := next(filter(None, (pattern.search(text) for pattern in _RATES)), None):
        mm = _value(rate["length"] or "1") * _MM.get(rate["unit"].rstrip("."), _INCH_MM)
        if not mm:
            return None
        per_25mm = round(_hours(rate, unit) * 25 / mm, 4)
        text, unit = f"{text[: rate.start()]};{text[rate.end() :]}", "h" if rate["hours"] else ""
    # In "min 2 h max 6 h" each word leads its time, and in "2 h min 6 h max" it follows.
    for sides in ((_leading, _following), (_following, _leading)):
        limits, rest = _limits(text, unit, sides)
        if rate and _GREATER.search(rest) and "least" not in limits and (time := re.search(_TIME, rest)):
            limits["least"], rest = _hours(time, unit), rest.replace(time[0], "", 1)
        if rate:  # as in "1 h per inch minimum", and "of the maximum section"
            rest = re.sub(rf"{_LEAST}|max(?:imum|\.)? (?=section|thickness|wall|wand)", "", _GREATER.sub("", rest))
        if (rate or limits) and not _FILLER.sub("", rest):
            return SoakRule(per_25mm, limits.get("least"), limits.get("most"))
    return None


def _leading(word: str, unit: str) -> str:
    time = rf"(?P<time>{_NUMBER}) ?(?:(?P<hours>{_HOURS})|(?P<minutes>{_MINUTES})){'?' if unit else ''}"
    return rf"(?:{word})(?:[ :=]|of|soak|hold|time|保温)*{time}"


def _following(word: str, unit: str) -> str:
    return rf"{_TIME}[ (]*(?:{word})"


def _limits(text: str, unit: str, sides: tuple[Callable[[str, str], str], ...]) -> tuple[dict[str, float], str]:
    """The least and the most that the text gives, and what is left of it."""
    limits: dict[str, float] = {}
    for side in sides:
        for name, word in (("least", _LEAST), ("most", _MOST)):
            if name not in limits and (found := re.search(side(word, unit), text)):
                limits[name], text = _hours(found, unit), text.replace(found[0], ";", 1)
    return limits, text


def _plain(text: str) -> str:
    text = re.sub(r"(?<=\d)(?=[½¼¾])", " ", text)
    text = " ".join(unicodedata.normalize("NFKC", text).replace("⁄", "/").lower().split())
    return re.sub(r"\b(?:one|an|eine)(?= (?:hour|stunde|inch))", "1", text)


def _hours(found: re.Match[str], unit: str) -> float:
    in_minutes = found["minutes"] or (not found["hours"] and unit == "min")
    return _value(found["time"]) / (60 if in_minutes else 1)


def _value(number: str) -> float:
    if "/" not in number:
        return float(number.replace(",", "."))
    *whole, above, below = map(int, re.split("[ /]", number))
    return sum(whole) + above / below
