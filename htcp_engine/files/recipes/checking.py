"""The faults of a procedure's rows. A recipe with one faulty step is left out whole."""

from collections.abc import Iterator

from htcp_engine.files.recipes.grouping import Procedure, names_in
from htcp_engine.files.recipes.steps import Step
from htcp_engine.model.columns import COLUMNS
from htcp_engine.model.line import split_names
from htcp_engine.model.settings import Settings
from htcp_engine.model.treatment_codes import spelt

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
            causes["grade"] = 'The grade is missing: write it, or "any" for a recipe that serves any grade.'
        elif (number := step.cells.get("step")) is not None and number in numbers:
            causes["step"] = f"{procedure.grade} already has a step {number}. A second recipe needs a treatment code."
        numbers.add(step.cells.get("step"))
        if causes:
            faults.setdefault(step.row, {}).update(causes)
    return faults


def _step_faults(step: Step, settings: Settings) -> Iterator[tuple[str, str]]:
    cells = step.cells
    for low, high in _IN_ORDER:
        if low in cells and high in cells and float(cells[low]) > float(cells[high]):
            yield high, f"{COLUMNS[high].label} is below the {COLUMNS[low].label.lower()}."
    for name, cell in cells.items():
        if name in COLUMNS and (fault := COLUMNS[name].fault(cell, settings.units)):
            yield name, f"{COLUMNS[name].label} {fault}."
    if "temperature_c" not in cells:
        yield "temperature_c", "Temperature is missing."
    if (cooling := cells.get("cooling")) and cooling not in settings.coolings:
        yield "cooling", f'Unknown cooling "{cooling}": use {", ".join(settings.coolings)}, or add it to a furnace.'
    for name in split_names(step.text("furnaces")):
        if name not in (furnace.name for furnace in settings.furnaces):
            yield "furnaces", f'There is no furnace called "{name}".'
    if len(named := {one.treatment for one in spelt(step.text("treatment"))}) > 1:
        yield "treatment", f'"{cells["treatment"]}" is {len(named)} treatments: give each a row and a temperature.'
