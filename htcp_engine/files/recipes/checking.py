"""The faults of a procedure's rows. A recipe with one faulty step is left out whole."""

from collections.abc import Iterator

from htcp_engine.files.recipes.grouping import Procedure, names_in
from htcp_engine.files.recipes.steps import Step
from htcp_engine.model.columns import COLUMNS
from htcp_engine.model.line import split_names
from htcp_engine.model.order_book import unknown_cooling
from htcp_engine.model.settings import Settings
from htcp_engine.model.treatment_codes import spelt
from htcp_engine.text.translation import tr

Faults = dict[int, dict[str, str]]  # by the index of the row in the sheet: the cause for each column

_IN_ORDER = (
    ("temperature_min_c", "temperature_c"),
    ("temperature_c", "temperature_max_c"),
    ("hold_h", "hold_max_h"),
    ("min_hold_h", "hold_max_h"),
    ("gap_min_h", "gap_max_h"),
)


def faults_of(procedure: Procedure, settings: Settings) -> Faults:
    faults: Faults = {}
    numbers = set()
    for step in procedure.steps:
        causes = dict(_step_faults(step, settings)) | {name: unread.cause for name, unread in step.unread.items()}
        if not names_in(procedure.grade):
            causes["grade"] = tr('The grade is missing: write it, or "any" for a recipe that serves any grade.')
        elif (number := step.cells.get("step")) is not None and number in numbers:
            causes["step"] = tr(
                "{grade} already has a step {number}. A second recipe needs a treatment code.",
                grade=procedure.grade,
                number=number,
            )
        numbers.add(step.cells.get("step"))
        if causes:
            faults.setdefault(step.row, {}).update(causes)
    return faults


def _step_faults(step: Step, settings: Settings) -> Iterator[tuple[str, str]]:
    cells = step.cells
    for low, high in _IN_ORDER:
        if low in cells and high in cells and float(cells[low]) > float(cells[high]):
            yield high, tr("{high} is below the {low}.", high=COLUMNS[high].label, low=COLUMNS[low].label_in_sentence)
    for name, cell in cells.items():
        if name in COLUMNS and (fault := COLUMNS[name].why_not(cell, settings.units)):
            yield name, fault
    if "temperature_c" not in cells:
        yield "temperature_c", tr("Temperature is missing.")
    if (cooling := cells.get("cooling")) and cooling not in settings.coolings:
        yield "cooling", unknown_cooling(str(cooling), settings.coolings)
    for name in split_names(step.text("furnaces")):
        if name not in (furnace.name for furnace in settings.furnaces):
            yield "furnaces", tr('There is no furnace called "{name}".', name=name)
    if len(named := {one.treatment for one in spelt(step.text("treatment"))}) > 1:
        yield (
            "treatment",
            tr(
                '"{cells}" is {number} treatments: give each a row and a temperature.',
                cells=cells["treatment"],
                number=len(named),
            ),
        )
