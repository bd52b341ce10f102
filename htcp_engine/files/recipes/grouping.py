"""Which recipe each row of a procedure sheet belongs to. A name may stand only on or above its first step."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from htcp_engine.files.recipes.headings import NAMING
from htcp_engine.files.recipes.steps import Step
from htcp_engine.files.recipes.words import means_any_grade
from htcp_engine.model.recipe_book import grade_key
from htcp_engine.model.treatment_codes import code_key, spelt

_APART = re.compile(r"[;,\n、，；|]|\s/\s?|/\s|\s(?:or|oder)\s")
_GLUED = re.compile(r"(?<=\w{3})/(?=[^\W\d_]\w{2}|1\.\d{4})")  # WCB/WCC, but not SG 400/18 or Ni/Cr
_BRACKETS = re.compile(r"(.+?) ?[(（]([^()]*\d[^()]*)[)）]")  # GP240GH (1.0619), but not WCB (heavy)
_OF_THE_RECIPE = (*NAMING, "family", "hardness", "note")


@dataclass
class Procedure:
    """The rows that make one recipe."""

    grade: str
    code: str
    steps: list[Step] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)  # with those that only name it, or run on


def names_in(text: str) -> list[str]:
    names = []
    for part in filter(None, map(str.strip, _APART.split(re.sub(r"(?<=\d),(?=\d\b|\d-)", "\0", text)))):
        part = part.replace("\0", ",")  # the decimal comma of GX5CrNi13-4,5
        pieces = list(found.groups()) if (found := _BRACKETS.fullmatch(part)) else _GLUED.split(part)
        names += pieces + [part] * (len(pieces) > 1)  # an order may have it just as it is written here
    return names


def group(steps: Iterable[Step], fields: Sequence[str], separate: bool | None) -> tuple[list[Procedure], list[Step]]:
    """Also gives two steps that may be one recipe or two, where `separate` must say which."""
    procedures: list[Procedure] = []
    latest: dict[tuple[str, str], Procedure] = {}
    doubtful: list[Step] = []
    names: dict[str, str] = {}
    title: Step | None = None
    for step in steps:
        if step.astray and not step.has("grade", "recipe"):
            _add(procedures, Procedure("", ""), step)
            continue
        if procedures and not title and _runs_on(step, procedures[-1].steps[-1]):
            procedures[-1].rows.append(step.row)
            continue
        if step.cells and not step.unread and step.cells.keys() <= set(_OF_THE_RECIPE) and step.has(*NAMING):
            if title:
                _add(procedures, Procedure(title.text("grade"), ""), title)  # it has no steps, which is a fault
            title = step
            continue
        if title:
            step.cells = title.cells | step.cells
        names = _carried(step, names, fields)
        grade = "*" if means_any_grade(names["grade"]) else next(iter(names_in(names["grade"])), "")
        identity = grade_key(grade), code_key(names["treatment_code"])
        if names["procedure"]:
            step.cells.setdefault("procedure", names["procedure"])
        procedure = latest.get(identity)
        if procedure and step.text("procedure") != (before := procedure.steps[-1]).text("procedure"):
            numbers = [one.cells.get("step") for one in procedure.steps]
            same = [one for one in procedures if one.grade == procedure.grade and one.code == procedure.code]
            if "step" in step.cells and None not in numbers:
                apart = step.cells["step"] in numbers
            elif title or (not procedure.code and grade == "*"):
                apart = True
            elif procedure.code:
                apart = procedure is not procedures[-1] or len(spelt(procedure.code)) == len(procedure.steps)
            else:
                apart, doubtful = bool(separate), doubtful or [before, step]
            if apart:
                procedure = next((one for one in same if one.steps[0].text("procedure") == names["procedure"]), None)
        elif procedure and (title or (grade == "*" and not (procedure.code or step.has("step", "procedure")))):
            procedure = None
        latest[identity] = procedure = procedure or Procedure(names["grade"], names["treatment_code"])
        _add(procedures, procedure, step)
        if title:
            procedure.rows.insert(-1, title.row)
        title = None
    if title:
        _add(procedures, Procedure(title.text("grade"), ""), title)
    return procedures, doubtful


def _add(procedures: list[Procedure], procedure: Procedure, step: Step) -> None:
    if not procedure.steps:
        procedures.append(procedure)
    procedure.steps.append(step)
    procedure.rows.append(step.row)


def _runs_on(step: Step, before: Step) -> bool:
    """Adds a row to the step before it, if it is only more of its remark, or its quench on a row of its own."""
    own = {name: cell for name, cell in step.cells.items() if not (name in NAMING and before.cells.get(name) == cell)}
    quench = (
        "cooling" in own
        and not before.has("cooling")
        and all(one.treatment == "harden" for one in spelt(step.text("treatment")))
    )
    allowed = {"note", "hardness"} | ({"cooling", "treatment", "step"} if quench else set())
    if step.unread or not own.keys() <= allowed or ("hardness" in own and before.has("hardness")):
        return False
    before.cells |= {name: own[name] for name in ("cooling", "hardness") if name in own}
    before.add_note(step.text("note"))
    return True


def _carried(step: Step, above: dict[str, str], fields: Sequence[str]) -> dict[str, str]:
    """An empty name is the one above, unless a name to its left has changed."""
    names, changed = dict.fromkeys(("grade", "treatment_code", "procedure"), ""), False
    order = {"grade" if name == "recipe" else name: None for name in fields if name in (*names, "recipe")}
    for name in order if "grade" in order else ("grade", *order):
        text = step.text(name) or (step.text("recipe") if name == "grade" else "")
        names[name] = text or ("" if changed else above.get(name, ""))
        changed = changed or names[name] != above.get(name, "")
    return names
