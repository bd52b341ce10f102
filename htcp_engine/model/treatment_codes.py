"""Reads a treatment code, such as N+Q+T or SA+WQ, as the steps that it spells."""

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from htcp_engine.model.columns import Cells
from htcp_engine.places import resource

HARDEN, TEMPER, SOLUTION_ANNEAL = "harden", "temper", "solution anneal"
STRESS_RELIEF, WELD_TREATMENT = "stress relief", "post-weld heat treatment"
_LONGEST_CODE = 120
_RUN_TOGETHER = re.compile("(?:[nqht]|wq|oq|sa|sr){2,5}")  # NQT, SAWQ


class Spelt(NamedTuple):
    treatment: str
    cooling: str = ""  # where the code names one


class _Word(NamedTuple):
    group: str  # a key of the words file
    meaning: str = ""


def code_key(code: str) -> str:
    """Q+T, q & t and QT are one code. A sign between digits counts, as in HT 1.2 and HT 12."""
    plain = unicodedata.normalize("NFKC", code).casefold()
    return re.sub(r"(?<=\d)([\W_]+)(?=\d)|[\W_]+", lambda match: "." if match[1] else "", plain)


@lru_cache(maxsize=4096)
def spelt(code: str) -> tuple[Spelt, ...]:
    """Empty where any word of it is unknown."""
    steps: list[Spelt] = []
    times = 1
    for group, meaning in _words_of(code):
        last = steps[-1] if steps else Spelt("")
        if group == "twice":
            times = 2
        elif group == "coolings" or (group == "quenches" and last in (Spelt(HARDEN), Spelt(SOLUTION_ANNEAL))):
            if not steps or last.cooling:
                return ()
            steps[-1] = Spelt(last.treatment, meaning)
        elif group == "quenches":
            steps.append(Spelt(HARDEN, meaning))
        elif group != "fillers" and not (meaning == HARDEN and last == Spelt(SOLUTION_ANNEAL)):  # SA+Q is one step
            steps += [Spelt(name) for name in meaning.split(", ")] * times
            times = 1
    return tuple(steps) if times == 1 else ()


def treatment_of(step: Cells) -> str:
    """The step's treatment by its name in the words file, however the shop writes it. Empty where it is not known."""
    steps = spelt(str(step.get("treatment", "")))
    return steps[0].treatment if len(steps) == 1 else ""


def spells(code: str, steps: Sequence[Cells]) -> bool:
    """Whether the code names just these steps, in this order. The steps' own words will do, known or not."""
    if code_key(code) and code_key(code) == code_key(" ".join(str(step.get("treatment", "")) for step in steps)):
        return True
    wanted = spelt(code)
    return [one.treatment for one in wanted] == [treatment_of(step) for step in steps] and cools_as(wanted, steps)


def cools_as(wanted: Sequence[Spelt], steps: Sequence[Cells]) -> bool:
    if len(wanted) != len(steps):
        return not any(one.cooling for one in wanted)
    return all(one.cooling in ("", step.get("cooling")) for one, step in zip(wanted, steps, strict=True))


def code_of(steps: Sequence[Cells]) -> str:
    """The usual code for these steps, such as N+Q+T. Empty where one of them has no known treatment."""
    names = [treatment_of(step) for step in steps]
    return "+".join(_file()["treatments"][name].partition(",")[0] for name in names) if all(names) else ""


def is_alloy(grade: str, alloy: str) -> bool:
    """Whether the name of a grade, as `grade_key` gives it, looks like one of the words file's alloys."""
    return re.search(_file()["alloys"][alloy], grade) is not None


def _words_of(code: str) -> list[_Word]:
    """The longest phrase wins: "solution anneal" is one word."""
    parts = re.findall(r"[^\W_]+|\+", unicodedata.normalize("NFKC", code).casefold())
    known, words = _known(), []
    if len(code) > _LONGEST_CODE:
        return []
    while parts:
        length = next((n for n in range(len(parts), 0, -1) if "".join(parts[:n]) in known), 0)
        if length:
            words.append(known["".join(parts[:length])])
        elif _RUN_TOGETHER.fullmatch(parts[0]):
            words += (known[letters] for letters in re.findall("[wo]q|s[ar]|.", parts[0]))
        elif parts[0] != "+":
            return []
        del parts[: length or 1]
    return words


@cache
def _file() -> dict[str, Any]:
    return tomllib.loads(resource("treatment-words.toml").read_text(encoding="utf-8"))


@cache
def _known() -> dict[str, _Word]:
    return {
        code_key(word): _Word(group, meaning)
        for group, entry in _file().items()
        if group != "alloys"
        for meaning, words in (entry if isinstance(entry, dict) else {"": entry}).items()
        for word in words.split(",")
    }
