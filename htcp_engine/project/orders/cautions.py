"""Lines that are planned as they stand, though they look wrong: the planner may know better, but must be told."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from htcp_engine.model.blocks import by_blocks
from htcp_engine.model.line import Line
from htcp_engine.model.recipe_book import agrees, own_text, title_of
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Settings
from htcp_engine.model.treatment_codes import spells
from htcp_engine.model.words import Word
from htcp_engine.project.orders.recipes import recipe_of
from htcp_engine.project.state.book import rows_by_id
from htcp_engine.project.state.cache import cache_by_identity
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.spec import hold_by_section, whole_minutes
from htcp_engine.text.message import Message, message, plural


class Caution(NamedTuple):
    line: str
    column: str
    message: Message  # names the line

    @property
    def text(self) -> str:
        return self.message.text


def cautions(state: ProjectState) -> Sequence[Caution]:
    """Of the lines that have pieces left to treat."""
    return _cautions(state.problem.lines, state.project.rows, state.project.settings)


def short_holds(lines: Iterable[Line], settings: Settings) -> Iterator[Caution]:
    for line in lines:
        if line.hold_h is not None and line.section_mm:
            rule = hold_by_section(line, settings.planning)
            if whole_minutes(line.hold_h) < round(rule * 60):
                said = message(
                    "caution.short_hold",
                    "{line} has a hold of {hold:hours}, but its section of {section:length} calls for {rule:hours}. "
                    "The stated hold is used.",
                    line=line.id,
                    hold=line.hold_h,
                    section=line.section_mm,
                    rule=rule,
                    units=settings.units,
                )
                yield Caution(line.id, "hold_h", said)


def summary(found: Sequence[Caution]) -> Message:
    """The first speaks for all. There must be one."""
    others = len({one.line for one in found}) - 1
    more = plural("caution.more", "Check {count:,} more line too.", "Check {count:,} more lines too.", count=others)
    return found[0].message.then(more if others else None)


@cache_by_identity
def _cautions(lines: tuple[Line, ...], rows: tuple[Row, ...], settings: Settings) -> list[Caution]:
    renamed = list(chain.from_iterable(_renamed_steps(rows, settings)))
    if renamed:
        by_id, open_lines = rows_by_id(rows), {line.id for line in lines}
        renamed = [(row, caution) for row, caution in renamed if row.id in open_lines and by_id[row.id] == row]
    return [*(caution for _, caution in renamed), *chain.from_iterable(_short_holds(lines, settings))]


@by_blocks
def _short_holds(lines: tuple[Line, ...], settings: Settings) -> list[Caution]:
    return list(short_holds(lines, settings))


@by_blocks
def _renamed_steps(rows: tuple[Row, ...], settings: Settings) -> list[tuple[Row, Caution]]:
    renamed = (
        row
        for row in rows
        if "temperature_c" in row.from_recipe and "treatment" not in row.from_recipe and row.cells.get("treatment")
    )
    return [(row, caution) for row in renamed for caution in _other_treatments([row], settings)]


def _other_treatments(rows: Iterable[Row], settings: Settings) -> Iterator[Caution]:
    """A treatment that was typed, or stored before treatments chose recipes, does no more than rename a step."""
    for row in rows:
        recipe, treatment = recipe_of(row, settings), own_text(row, "treatment")
        if recipe is None or len(recipe.steps) != row.step[1] or agrees(treatment, recipe):
            continue
        step = recipe.steps[row.step[0] - 1]
        if "treatment" in step and not spells(treatment, [step]):
            said = message(
                "caution.other_treatment",
                '{line} says "{own}", but gets the {soak:temperature} that the recipe {recipe} has for "{other}". '
                "Give it the treatment code of the right recipe, or its own temperature.",
                line=row.id,
                own=treatment,
                soak=float(row.cells["temperature_c"]),
                recipe=title_of(recipe),
                other=Word("treatment", str(step["treatment"])),
                units=settings.units,
            )
            yield Caution(row.id, "treatment", said)
