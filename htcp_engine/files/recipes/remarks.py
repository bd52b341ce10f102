"""Limits that a procedure gives in words, such as "temper within 4 h" or "heat at 50 °C/h max"."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from htcp_engine.files.orders.soak_rule import read_soak_rule
from htcp_engine.model.columns import Cell
from htcp_engine.model.hardness import scale_in

_CLAUSES = re.compile(r"[;\n。]|(?<!min)(?<!max)(?<!mind)(?<!std)\.\s")
_PARTS = re.compile(r",(?!\d)|\b(?:and|then|und)\b")
_HOURS = r"(?<![\d.,/–-])(\d+(?:[.,]\d{1,2})?) ?(?:(?:hours?|hrs?|h|stunden?|std)(?![a-z])|小时)"
_RAMP = re.compile(r"(?<![\d.,–-])(\d+(?:[.,]\d)?) ?(?:°|deg)? ?([cfk]) ?(?:/|per|pro) ?(?:h|std|stunde|小时)")
_HEATING = re.compile("heat|ramp|aufheiz|erwärm|升温|加热")
_COOLING = re.compile("cool|kühl|冷|降温")
_TEMPERING = re.compile("temper(?!at)|anlass|回火")
_OF_THE_QUENCH = re.compile("quench|harden|abschreck|härten|淬")
_WITHIN = re.compile(r"within|max|no later|not later|innerhalb|spätestens|binnen|内|不超过")
_WAITING = re.compile(r"at least|\bmin|wait|before|mind|frühestens|至少")
_FIGURE = re.compile(
    r"\d ?(?:°|deg|[cfk]\b|h\b|hr|hour|std|stunde|min|s\b|sec|mm|hb|hrc|hv|小时|分钟|秒|度)|immediate|sofort|立即|及时"
    r"|ambient|room temp|hand.?warm|raumtemp|室温"
)
_LONGEST = 500


class Limit(NamedTuple):
    column: str
    value: Cell
    of_the_quench: bool = False  # a gap that is said to count from the quench


def limits_in(remark: str) -> tuple[list[Limit], bool]:
    """The limits that it plainly gives, and whether it has further figures that may be limits."""
    limits, more = [], False
    for clause in _CLAUSES.split(unicodedata.normalize("NFKC", remark[:_LONGEST]).lower()):
        whole = read_soak_rule(clause)
        for part in [clause] if whole and whole.per_25mm else _PARTS.split(clause):
            found = list(_limits(part.strip()))
            limits += found
            one_figure = len(_FIGURE.findall(part)) <= len(found) or bool(whole and whole.per_25mm)
            more = more or not one_figure
    return limits, more


def holds_a_figure(text: str) -> bool:
    return _FIGURE.search(unicodedata.normalize("NFKC", text[:_LONGEST]).lower()) is not None


def _limits(text: str) -> Iterator[Limit]:
    rule = read_soak_rule(text)
    if rule and (rule.per_25mm or re.search("soak|hold|halte|保温", text)):
        yield from (Limit(column, hours) for column, hours in rule.cells.items())
    elif ramp := _RAMP.search(text):
        if _HEATING.search(text) and not _COOLING.search(text) and not re.search(r"\bmin|at least|mind", text):
            yield Limit("heating_max_c_per_h", round(_number(ramp[1]) / (1.8 if ramp[2] == "f" else 1), 6))
    elif _TEMPERING.search(text) and len(hours := re.findall(_HOURS, text)) == 1:
        # "Temper 4 h max" is about the hold: a gap needs a word of waiting.
        waits = re.search(
            "within|later|delay|gap|wait|after|before|between|innerhalb|binnen|nach|vor |estens|内|后", text
        )
        if waits and (_WITHIN.search(text) or _WAITING.search(text)):
            column = "gap_max_h" if _WITHIN.search(text) else "gap_min_h"
            if not re.search(r"\b(?:not|never|nicht)\b(?! later)|不得|after temper|nach dem anlass|回火后", text):
                yield Limit(column, _number(hours[0]), _OF_THE_QUENCH.search(text) is not None)
    elif (scale := scale_in(text)) and (
        figures := re.search(r"(?:m(?:in|ax)\.? ?|[<>≤≥] ?)?\d+(?: ?[-–~] ?\d+)?", text)
    ):
        side = re.search(r"\bm(?:in|ax)\b", text[figures.end() :])
        yield Limit("hardness", f"{side[0] + ' ' if side else ''}{figures[0]} {scale}")


def _number(text: str) -> float:
    return float(text.replace(",", "."))
