"""Reads the cells of a procedure sheet's rows into steps. Which recipe each belongs to is settled later."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from htcp_engine.files.orders.cells import Several, is_nothing, read_cell, spread
from htcp_engine.files.orders.columns import FileColumn
from htcp_engine.files.orders.sheet import Raw, shown
from htcp_engine.files.orders.soak_rule import read_soak_rule
from htcp_engine.files.orders.table import SourceTable
from htcp_engine.files.orders.words import key
from htcp_engine.files.recipes.headings import OF_ONE_STEP, StepColumns
from htcp_engine.files.recipes.table import name_above
from htcp_engine.files.recipes.words import is_ditto
from htcp_engine.model.columns import ALLOY_LIMITS, COLUMNS, RATE_LIMITS, Cell
from htcp_engine.model.hardness import scale_in, with_scale
from htcp_engine.model.row import Unread
from htcp_engine.text.translation import trc_noop

_AT_MOST = re.compile(r"(?<![a-z])(?:maximum|max|up to|höchstens)\b\.?|<=?|≤|不超过|不大于|最大", re.IGNORECASE)
_AT_LEAST = re.compile(r"(?<![a-z/])(?:minimum|mindestens|mind|min)\b\.?|>=?|≥|不低于|以上", re.IGNORECASE)
_STEP = re.compile(r"(?:step|stage|schritt|stufe|第)? ?(\d{1,4}) ?(?:st|nd|rd|th|[.):步])?", re.IGNORECASE)
_TITLE = re.compile(r"^(?:grade|material|alloy|werkstoff|材质|牌号) ?[:：]? *", re.IGNORECASE)
_NO_LIMIT = frozenset(map(key, ("no limit", "any", "free", "frei", "beliebig", "不限")))


@dataclass
class Step:
    row: int  # its index in the sheet
    cells: dict[str, Cell] = field(default_factory=dict)  # with those that name its recipe
    unread: dict[str, Unread] = field(default_factory=dict)
    astray: bool = False  # its row is not where it belongs, so it is part of no other row's recipe

    def text(self, name: str) -> str:
        return str(self.cells.get(name, ""))

    def has(self, *names: str) -> bool:
        return any(name in self.cells or name in self.unread for name in names)

    def add_note(self, text: str) -> None:
        if text not in self.text("note"):
            self.cells["note"] = f"{self.text('note')} {text}".strip()


def read_steps(table: SourceTable, blocks: list[StepColumns]) -> Iterator[Step]:
    raws = {column.index: list(_dittos_filled(column.raws)) for column in table.columns}
    for at, row in enumerate(table.body.orders):
        if name := name_above(table.sheet, table.fields, row):
            yield Step(row, {"grade": _TITLE.sub("", name)})
            continue
        cells = [(column, raws[column.index][at]) for column in table.columns]
        steps = []
        for block in blocks:
            step = _step(
                row, (one for one in cells if one[0].index in block.columns or one[0].field.name not in OF_ONE_STEP)
            )
            if step.has(*set(OF_ONE_STEP) - set(ALLOY_LIMITS)):
                step.cells.pop("step", None)
                steps.append(step)
                if block.treatment:
                    step.cells.setdefault("treatment", block.treatment)
        for step in steps or [_step(row, cells)]:
            step.astray = row in table.body.misplaced
            yield step


def _dittos_filled(raws: Iterable[Raw]) -> Iterator[Raw]:
    above: Raw = None
    for raw in raws:
        above = above if isinstance(raw, str) and is_ditto(raw) and above is not None else raw
        yield above


def _step(row: int, cells: Iterable[tuple[FileColumn, Raw]]) -> Step:
    step, scale, remarks = Step(row), "", []
    for column, raw in cells:
        name = column.field.name
        if raw is None or (isinstance(raw, str) and is_nothing(raw)):
            continue
        if name.startswith("hardness"):
            scale = scale or scale_in(column.heading.text)
        if name == "cooling" and key(shown(raw)) in column.style.coolings:
            remarks.append(f"Cooling: {shown(raw)}.")  # it may say more than the medium that it is read as
        for filled, value in _read(column, raw).items():
            if isinstance(value, Unread):
                step.unread[filled] = value
            elif step.cells.setdefault(filled, value) != value:
                twice = trc_noop("unread cell", "{column} is given twice, and differs.")
                step.unread[filled] = Unread.because(shown(raw), twice, COLUMNS[filled])
    for remark in remarks:
        step.add_note(remark)
    _work_out(step, scale)
    return step


def _read(column: FileColumn, raw: Raw) -> dict[str, Cell | Unread]:
    name, style = column.field.name, column.style
    if isinstance(raw, str):
        if name == "step" and (number := _STEP.fullmatch(raw)):
            return {name: int(number[1])}
        if name in (*ALLOY_LIMITS, "gap_min_h", "gap_max_h") and key(raw) in _NO_LIMIT:
            return {}
        if column.field.measure == "hours" and (rule := read_soak_rule(raw, style.unit)):
            if not name.startswith("gap"):
                return dict(rule.cells)
            if rule.per_25mm is None:
                gaps = {"gap_min_h": rule.least, "gap_max_h": rule.most}
                return {gap: hours for gap, hours in gaps.items() if hours is not None}
        if name in RATE_LIMITS:
            raw = _AT_MOST.sub("", raw).strip() or raw
        elif name == "temperature_c":  # "1040 min" is soaked at its limit
            for also, word in (("temperature_min_c", _AT_LEAST), ("temperature_max_c", _AT_MOST)):
                limit = word.search(raw) and read_cell(column.field, word.sub("", raw).strip(), style)
                if isinstance(limit, float):
                    return {name: limit, also: limit}
    value = read_cell(column.field, raw, style)
    if isinstance(value, Several):
        return dict(spread(name, value))
    return {} if value is None else {name: value}


def _work_out(step: Step, scale: str) -> None:
    cells = step.cells
    if not step.has("temperature_c") and "temperature_min_c" in cells and "temperature_max_c" in cells:
        cells["temperature_c"] = (float(cells["temperature_min_c"]) + float(cells["temperature_max_c"])) / 2
    if (side := cells.pop("tolerance", None)) is not None and "temperature_c" in cells:
        cells.setdefault("temperature_min_c", float(cells["temperature_c"]) - float(side))
        cells.setdefault("temperature_max_c", float(cells["temperature_c"]) + float(side))
    if "hold_h_per_25mm" in cells and "hold_h" in cells:  # left as the hold, it would switch the rule off
        cells["min_hold_h"] = max(float(cells.pop("hold_h")), float(cells.get("min_hold_h", 0)))
    low, high = cells.pop("hardness_min", ""), cells.pop("hardness_max", "")
    if low or high:
        cells["hardness"] = f"{low}-{high}" if low and high else f"min {low}" if low else f"max {high}"
    if "hardness" in cells:
        cells["hardness"] = with_scale(step.text("hardness"), scale)
