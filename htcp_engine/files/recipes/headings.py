"""What each column of a procedure sheet stands for, and which step it is of where the steps stand side by side."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from htcp_engine.files.orders.fields import FIELDS, fits, unit_named
from htcp_engine.files.orders.head import Head, guess_fields
from htcp_engine.files.orders.headings import Heading, limit_meant, read_heading
from htcp_engine.files.orders.sheet import Sheet, shown
from htcp_engine.files.orders.soak_rule import read_soak_rule
from htcp_engine.files.orders.words import key, tokens
from htcp_engine.files.recipes.words import gaps_meant, meanings, section
from htcp_engine.model.choices import UNUSED, Choices
from htcp_engine.model.columns import ALLOY_LIMITS, STEP_HOLDS
from htcp_engine.model.treatment_codes import HARDEN, TEMPER, spelt

NAMING = ("grade", "recipe", "other_names", "treatment_code", "procedure", "procedure_revision", "usual")
OF_ONE_STEP = (
    *("treatment", "temperature_c", "temperature_min_c", "temperature_max_c", "tolerance", "cooling"),
    *(*STEP_HOLDS, "min_hold_h", "hold_h_per_25mm", *ALLOY_LIMITS, "gap_min_h", "gap_max_h", "mismatch_factor"),
)
FURTHER = ("step", "family", "hardness", "hardness_min", "hardness_max", "furnaces", "keep_together", "note")
_OF_A_RECIPE = (*NAMING, *OF_ONE_STEP, *FURTHER)
_STEP_NUMBER = re.compile(
    r"(?:step|stage|schritt|stufe) ?\d\b|\b(?:\d(?:st|nd|rd|th)|first|second|third)\b|(?<![\w/.])[1-6]\b"
    r"|第?[一二三][次步]"
)
_HARDNESS_SCALE = re.compile(r"(?<![A-Za-z])(HBW?|BHN|HR[BC]|HV)(?![A-Za-z])", re.IGNORECASE)
_ROWS_SAMPLED = 300


@dataclass
class StepColumns:
    """The columns of one step, in a sheet that has a row for each recipe."""

    columns: list[int]
    treatment: str  # where its headings name one


@dataclass(frozen=True)
class Layout:
    head: Head
    fields: list[str]
    blocks: list[StepColumns]  # empty where each row is one step


def layout_of(sheet: Sheet, head: Head, choices: Choices) -> Layout:
    head = head.widened(max(map(len, sheet.rows)))
    if (layout := _side_by_side(sheet, head, choices)).blocks:
        return layout
    head = replace(head, headings=tuple(map(_of_a_recipe, head.headings)))
    fields = _by_their_cells(sheet, head, _with_limits(head, guess_fields(head.headings)[0]))
    chosen = _chosen(choices, len(fields))
    fields = [chosen.get(at, UNUSED if name in chosen.values() else name) for at, name in enumerate(fields)]
    return Layout(head, fields, [])


def _chosen(choices: Choices, width: int) -> dict[int, str]:
    return {at: name if name in _OF_A_RECIPE else UNUSED for at, name in choices.columns.items() if at < width}


def _of_a_recipe(heading: Heading) -> Heading:
    for text in (heading.text, _HARDNESS_SCALE.sub("", heading.text), *re.split("\n| / ", heading.text)):
        words = tokens(text)
        for size in range(min(len(words), 4)):
            unit = unit_named("".join(words[-size:])) if size else ""
            name = meanings("headings").get(key("".join(words[: len(words) - size])))
            if name and (not size or fits(unit, FIELDS[name])):
                return Heading(heading.text, {name: 0}, unit or "")
    if len(gaps := gaps_meant(heading.text)) == 1 and not heading.ranks and heading.unit in ("", "h"):
        return replace(heading, ranks={gaps[0]: 0})
    known = heading if heading.ranks else read_heading(_HARDNESS_SCALE.sub("", heading.text))
    ranks = {name: rank for name, rank in known.ranks.items() if name in _OF_A_RECIPE}
    return replace(heading, ranks=ranks | ({"furnaces": 1} if "furnace" in known.ranks else {}))


def _with_limits(head: Head, fields: list[str]) -> list[str]:
    """ "Min" and "Max" belong to what stands before them."""
    for at in range(1, len(fields)):
        limit = "" if fields[at] else limit_meant(head.texts[at])
        if fields[at - 1].startswith("temperature") and limit:
            fields[at] = limit
        elif fields[at - 1] == "hardness_min" and limit == "temperature_max_c":
            fields[at] = "hardness_max"
    return fields


def _by_their_cells(sheet: Sheet, head: Head, fields: list[str]) -> list[str]:
    """Shops head their codes "Treatment", and their treatments "Step", as often as not."""
    rows = range(head.rows.stop, min(head.rows.stop + _ROWS_SAMPLED, len(sheet.rows)))
    texts = [[text for row in rows if (text := shown(sheet.cell(row, at)))] for at in range(len(fields))]

    def names_steps(at: int) -> bool:
        return sum(len(spelt(text)) == 1 and len(text) > 1 for text in texts[at]) * 2 > len(texts[at])

    def first(name: str) -> int | None:
        return fields.index(name) if name in fields else None

    if "grade" in fields and "procedure" not in fields and (at := first("recipe")) is not None:
        fields[at] = "procedure"
    steps = [
        at
        for at, heading in enumerate(head.headings)
        if heading.ranks.keys() & {"treatment", "step"} and names_steps(at)
    ]
    # The column with the most words in it names the steps; one with codes such as N+T names the recipe.
    if (best := max(steps, key=lambda at: sum(map(len, texts[at])), default=None)) is not None:
        for at, heading in enumerate(head.headings):
            if at != best and "treatment" in heading.ranks:
                coded = "treatment_code" not in fields and any(len(spelt(text)) > 1 for text in texts[at])
                fields[at] = "treatment_code" if coded else UNUSED
        fields[best] = "treatment"
    for at, text in enumerate(head.texts):
        if not fields[at] and "gap_max_h" not in fields and gaps_meant(text) and all(map(read_soak_rule, texts[at])):
            fields[at] = "gap_max_h"  # each cell says "max" or "min" itself
    if "other_names" not in fields and "grade" in fields:  # as "Werkstoff-Nr." is, beside "Werkstoff"
        spare = (at for at, heading in enumerate(head.headings) if not fields[at] and heading.ranks.get("grade") == 0)
        if (at := next(spare, None)) is not None:
            fields[at] = "other_names"
    return fields


def _side_by_side(sheet: Sheet, head: Head, choices: Choices) -> Layout:
    """As in "Harden °C, Quench, Temper °C". A step's columns end where one of their fields comes again."""
    treatments, headings = zip(*(_without_step(sheet, head, at) for at in range(len(head.headings))), strict=True)
    head = replace(head, headings=headings)
    guessed = [min(one.ranks, key=one.ranks.__getitem__, default=UNUSED) for one in headings]
    chosen = _chosen(choices, len(guessed))
    fields = [chosen.get(at, name) for at, name in enumerate(_with_limits(head, guessed))]
    blocks: list[StepColumns] = []
    for at, name in enumerate(fields):
        if name in OF_ONE_STEP:
            block = _block_for(name, treatments[at], blocks, fields)
            block.columns.append(at)
            block.treatment = block.treatment or treatments[at]
        elif name in fields[:at]:
            fields[at] = UNUSED
    heated = [[at for at in one.columns if fields[at] in ("temperature_c", "temperature_min_c")] for one in blocks]
    sound = len(blocks) > 1 and all(heated) and _are_steps(blocks, [headings[one[0]].text for one in heated])
    return Layout(head, fields, blocks if sound else [])


def _block_for(name: str, treatment: str, blocks: list[StepColumns], fields: Sequence[str]) -> StepColumns:
    lacking = [block for block in blocks if name not in (fields[at] for at in block.columns)]
    if treatment:
        lacking = [one for one in lacking if one.treatment == treatment or (one is blocks[-1] and not one.treatment)]
    elif name == "cooling" and blocks and blocks[-1].treatment == TEMPER:
        # In "Harden °C, Temper °C, Quench", the quench is the hardening's.
        lacking = [one for one in lacking if one.treatment == HARDEN] or lacking[:1]
    else:
        lacking = [one for one in lacking if one is blocks[-1]]
    if not lacking:
        blocks.append(StepColumns([], treatment))
    return (lacking or blocks)[-1]


def _are_steps(blocks: Sequence[StepColumns], temperatures: Sequence[str]) -> bool:
    """And not one temperature twice, as in °C and in °F."""
    numbered = any(_STEP_NUMBER.search(text.lower()) for text in temperatures)
    return numbered or any(block.treatment for block in blocks) or len(set(temperatures)) == 1


def _without_step(sheet: Sheet, head: Head, column: int) -> tuple[str, Heading]:
    """The treatment that a heading, or the cell above it, names; and what the rest of the heading says."""
    heading = head.headings[column]
    treatment, rest = _treatment_in(heading.text)
    plain = _of_a_recipe(heading)
    if plain.ranks.keys() - {"temperature_c", "hold_h", "cooling"}:
        return "", plain
    rest = _STEP_NUMBER.sub("", rest).strip()
    read = _of_a_recipe(read_heading(rest or "temperature" * bool(treatment)))
    above = shown(sheet.cell(head.rows.start - 1, column))
    treatment = treatment or (_treatment_in(above)[0] if len(tokens(above)) <= 3 else "")
    return treatment, replace(read, text=heading.text) if read.ranks else plain


def _treatment_in(text: str) -> tuple[str, str]:
    text = text.lower()
    for treatment, starts in section("steps").items():
        if found := re.search(
            rf"(?<![a-zäöü])(?:{'|'.join(starts)})(?!atur(?<=\btemperatur))[a-zäöü]*度?(?: anneal\w*)?", text
        ):
            kept = next((word for word in ("temperatur", "zeit", "dauer") if found[0].endswith(word)), "")
            return treatment, text.replace(found[0], f" {kept} ", 1)
    return "", text
