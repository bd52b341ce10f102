"""The plan as a flat CSV for the ERP: one row for each line in each charge."""

import csv
from collections.abc import Iterable, Iterator
from pathlib import Path

from htcp_engine.files.disk import write_atomically
from htcp_engine.files.exports.xlsx import FORMULA_SIGNS
from htcp_engine.files.orders.stopping import counted, heed_stop
from htcp_engine.model.columns import to_iso
from htcp_engine.model.project import Project
from htcp_engine.project.state.bill import shares
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.rules.spec import due_date
from htcp_engine.text.language import ENGLISH, in_language

CsvRow = list[str | float | None]
_SHOWN = ("part", "description", "grade", "customer", "heat_no", "note")


def write_csv(path: Path, project: Project) -> None:
    units = project.settings.units
    weight, degrees = units.symbol("weight"), units.symbol("temperature")[-1].lower()
    columns = [
        *("charge", "number", "revision", "state", "furnace", "loaded", "start", "end", "treatment", "cooling"),
        *(f"set_point_{degrees}", "hold_h", "id", "order", "quantity"),
        *(f"weight_{weight}", f"total_weight_{weight}", "due", *_SHOWN),
    ]
    plan = state_of(project)
    rows: Iterable[CsvRow] = _rows(plan)
    if project.settings.has_tariff:
        columns += ["energy_money", "currency"]
        rows = ([*row, money, project.settings.shop.currency] for row, money in zip(rows, _money(plan), strict=True))
    write_table(path, columns, rows)


def write_table(path: Path, columns: list[str], rows: Iterable[CsvRow]) -> None:
    import pandas  # slow to load, and no other export needs it

    with in_language(ENGLISH):  # the rows are worded as they are drawn, and programs read them
        rows = list(rows)
    cells = [[_as_text(value) for value in row] for row in counted(rows, len(rows))]
    table = pandas.DataFrame(cells, columns=columns, dtype=object)  # object: a whole number with gaps stays whole
    text = table.to_csv(index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\r\n")
    heed_stop()
    write_atomically(path, text.encode("utf-8-sig", "replace"))  # by its mark, Excel knows UTF-8


def _rows(plan: ProjectState) -> Iterator[CsvRow]:
    project, units = plan.project, plan.project.settings.units
    orders = {row.id: row.order for row in project.rows}
    for position, (charge, load) in enumerate(zip(project.charges, plan.report.loads, strict=True)):
        head: CsvRow = [
            *(plan.name(position), charge.number, charge.revision, charge.state, charge.furnace),
            *map(to_iso, (charge.loaded, charge.start, charge.end)),
            *(load.treatment, load.cooling, round(units.shown("temperature", charge.set_point_c), 1)),
            round(load.hold_h, 3),
        ]
        for part in charge.pieces:
            row = [*head, part.id, orders.get(part.id) or part.id, part.quantity]
            if line := plan.book.lines.get(part.id):
                each, due = units.shown("weight", line.weight_kg), due_date(line, project.start)
                row += [round(each, 3), round(each * part.quantity, 3), to_iso(due) if due else None]
                yield row + [getattr(line, name) for name in _SHOWN]
            else:
                yield row + [None] * (3 + len(_SHOWN))


def _money(plan: ProjectState) -> Iterator[float | None]:
    """For each row, its share by weight of the charge's estimated energy bill."""
    for position, charge in enumerate(plan.project.charges):
        bills = shares(plan.report, position)
        yield from (round(bills[part.id], 2) if part.id in bills else None for part in charge.pieces)


def _as_text(value: str | float | None) -> str | float | None:
    """A CSV has no types, and quotes don't stop a spreadsheet from running a formula. An apostrophe does."""
    if not isinstance(value, str):
        return value
    value = value.replace("\0", "\ufffd")  # many readers take it for the end of the file
    return f"'{value}" if value.lstrip().startswith(FORMULA_SIGNS) else value
