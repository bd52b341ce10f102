"""Gives a table's rows their recipes and checks them, with each fault under its row in the spreadsheet."""

from collections.abc import Sequence
from dataclasses import dataclass

from htcp_engine.files.orders.sheet import shown
from htcp_engine.files.orders.table import SourceTable
from htcp_engine.files.orders.tempers import named_as_before
from htcp_engine.files.orders.words import key, listed
from htcp_engine.model.line import Line
from htcp_engine.model.order_book import ROUTE, check_rows
from htcp_engine.model.recipe_book import RecipeBook, Wanted, wanted_by
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Settings
from htcp_engine.project.orders.cautions import short_holds, summary
from htcp_engine.project.orders.merge import Export, free_of, own_cells
from htcp_engine.project.orders.recipes import (
    after_last_steps,
    cooling_overruled,
    examples_used,
    lacks_temperature,
    missing_recipes,
    recipe_book,
    steps_of,
    wanted_recipes,
    with_treatment_as_code,
)
from htcp_engine.text.translation import tr
from htcp_engine.text.units import sentences

Faults = dict[int, dict[str, str]]  # by the index of the row in the sheet: the cause for each column
_GIVE_STEPS = frozenset({"grade", "recipe", "treatment_code", "temperature_c"})  # any mends a lack of recipe


@dataclass(frozen=True)
class Checked:
    steps: dict[int, list[Row]]  # by the index of the row in the sheet: what its recipe makes of it
    filled: frozenset[str]  # the columns that any step has
    lines: tuple[Line, ...]
    faults: Faults
    nameless: frozenset[int]  # faulty rows that can't go into a project even to be mended there
    unknown_coolings: tuple[str, ...]
    unknown_grades: tuple[str, ...]
    examples: tuple[str, ...]  # the example recipes that it takes
    overruled: str  # a warning, where one cooling in the file stands for steps that differ in theirs
    wanted: tuple[Wanted, ...]  # each grade and treatment code that has no recipe
    short_holds: str  # a warning, where a stated hold is below the rule by section
    book: RecipeBook
    routes: dict[int, list[Row]]  # the table's, under the ids that the project has for them

    def taken(self, take_faulty: bool) -> int:
        """How many rows of the file go into a project."""
        return len(self.steps) - len(self.nameless if take_faulty else self.faults)

    def faults_beyond_recipes(self) -> Faults:
        """Those that no recipe would mend."""
        faults = {}
        for index, causes in self.faults.items():
            first = self.steps[index][0]
            if lacks_temperature(first) and wanted_by(first).grade:
                mended = {
                    "temperature_c",
                    "treatment_code",
                    "treatment",
                    *({"cooling"} - first.cells.keys() - first.unread.keys()),
                }
                causes = {column: cause for column, cause in causes.items() if column not in mended}
            if causes:
                faults[index] = causes
        return faults

    @property
    def mendable(self) -> int:
        return len(self.faults) - len(self.nameless)

    @property
    def caution(self) -> str:
        names = ", ".join(self.examples)
        return names and tr(
            "Example recipes are used: {names}. Check them against your shop's own procedures.", names=names
        )

    def export(self, table: SourceTable, take_faulty: bool = False, whole: bool = True) -> Export:
        barred = self.nameless if take_faulty else self.faults
        rows = (row for index, route in self.routes.items() if index not in barred for row in route)
        taken = [with_treatment_as_code(row, self.book) for row in rows]
        provided = table.provided | {"treatment_code"} if "treatment" in table.provided else table.provided
        left_out = frozenset(row.id for index in barred for row in self.routes[index])
        return Export(taken, provided, left_out, whole, closed=table.closed)


def check_table(table: SourceTable, settings: Settings, present: Sequence[Row] = ()) -> Checked:
    """`present` has the rows of the project that it goes into: what the planner has mended there is no fault."""
    book = recipe_book(settings)
    rows = dict(zip(table.body.orders, table.rows, strict=True))
    known = {row.id for row in present if not row.order} - {row.id for row in table.rows if row.id.endswith("/1")}
    routes = {index: named_as_before(table.routes[index], row.id, known) for index, row in rows.items()}
    made = {index: [step for row in routes[index] for step in steps_of([row], book)] for index in rows}
    sources = [index for index, steps in made.items() for _ in steps]
    last_steps = {rows[index].id: steps[-1].id for index, steps in made.items() if len(steps) > len(routes[index])}
    steps = after_last_steps([step for steps in made.values() for step in steps], last_steps)
    done = {step.id for index, row in rows.items() if row.open_quantity == 0 for step in made[index]}
    checked = check_rows([free_of(step, done) for step in steps], settings)
    nameless, mended = _nameless(table, rows), own_cells(present)
    faults: Faults = {}
    for position, causes in checked.faults.items():
        index = sources[position]
        faults[index] = faults.get(index, {}) | causes
    for index, causes in list(faults.items()):
        if len(causes) > 1:
            causes.pop(ROUTE, None)  # its other steps say nothing new
        if "cooling" in causes and _lacks_recipe(made[index][0]):
            causes["cooling"] = causes["temperature_c"]  # one cause, so that it is told once
        elsewhere = {"after"} if rows[index].cells.get("after") in mended else set()
        if lacks_temperature(made[index][0]) and not _GIVE_STEPS.isdisjoint(mended.get(rows[index].id, ())):
            elsewhere |= {"treatment_code", "treatment", "temperature_c"}
            elsewhere |= {"cooling"} - rows[index].cells.keys()
        if not causes.keys() - mended.get(rows[index].id, set()) - elsewhere:
            del faults[index]
    for index, causes in nameless.items():
        faults[index] = causes if index in table.body.misplaced else faults.get(index, {}) | causes
    faulty = [step for index in sorted(faults) if index not in table.body.misplaced for step in made[index]]
    words = dict.fromkeys(str(step.cells.get("cooling", "")) for step in faulty)
    return Checked(
        made,
        frozenset().union(*(step.cells for step in steps), *(step.unread for step in steps)),
        tuple(checked.lines.values()),
        dict(sorted(faults.items())),
        frozenset(nameless),
        tuple({key(word): word for word in words if word and word not in settings.coolings}.values()),
        missing_recipes(faulty, settings),
        examples_used(steps, settings),
        cooling_overruled(steps, settings),
        wanted_recipes(faulty, settings),
        summary(short).text if (short := list(short_holds(checked.lines.values(), settings))) else "",
        book,
        routes,
    )


def fault_line(index: int, causes: dict[str, str]) -> str:
    return tr("Row {row}: {causes}", row=index + 1, causes=sentences(*dict.fromkeys(causes.values())))


def id_partner(table: SourceTable) -> int | None:
    """A column of positions that would make the ids unique, if they are not."""
    ids = {index: row.id for index, row in zip(table.body.orders, table.rows, strict=True) if row.id}
    if len(set(ids.values())) == len(ids):
        return None
    for column, text in enumerate(table.head.texts):
        if table.fields[column] in ("", "part") and key(text) in listed("positions"):
            pairs = {(name, shown(table.sheet.cell(index, column))) for index, name in ids.items()}
            if len(pairs) == len(ids):
                return column
    return None


def _lacks_recipe(step: Row) -> bool:
    named = "grade" in step.cells or "recipe" in step.cells
    return named and lacks_temperature(step) and "cooling" not in step.cells and "cooling" not in step.unread


def _nameless(table: SourceTable, rows: dict[int, Row]) -> Faults:
    faults: Faults = {}
    first_use: dict[str, int] = {}
    for index, row in rows.items():
        if not row.id:
            faults[index] = {"id": row.unread["id"].cause if "id" in row.unread else tr("The id is missing.")}
        elif (first := first_use.setdefault(row.id, index)) != index:
            faults[index] = {
                "id": tr("The id {id} is used twice: it is already in row {row}.", id=row.id, row=first + 1)
            }
    return faults | {index: {ROUTE: cause} for index, cause in table.body.misplaced.items()}
