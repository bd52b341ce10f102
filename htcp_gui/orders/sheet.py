"""What the order table says of one state of the project. Whole columns are worked out once, when first needed."""

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from itertools import repeat
from typing import Any

from htcp_engine.model.blocks import by_blocks
from htcp_engine.model.columns import BOX, COLUMNS
from htcp_engine.model.order_book import box_faults
from htcp_engine.model.recipe_book import title_of, wanted_by
from htcp_engine.model.row import Row
from htcp_engine.model.words import OWN_WORDS
from htcp_engine.project.orders.cautions import cautions
from htcp_engine.project.orders.recipes import lacks_temperature, recipe_of, wanted_recipes
from htcp_engine.project.state.book import order_of
from htcp_engine.project.state.ledger import finished_lines, tallies
from htcp_engine.project.state.past import Tally
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.text.language import pgettext
from htcp_engine.text.translation import tr, tr_noop, trc_noop
from htcp_engine.text.units import listed, sentences
from htcp_gui.core.notation import Entry, Notation
from htcp_gui.orders.plan_column import PlanCell, PlanColumn

PLAN, LEFT, RESULTS = "plan", "left", "results"
_FIRST = ("id", PLAN, "part", "description", "grade", "treatment_code", "quantity", LEFT, "weight_kg", "due", "days")
NAMES = tuple(dict.fromkeys((*_FIRST, "treatment", "temperature_c", "cooling", RESULTS, *COLUMNS)))
QUICK_FILTERS = (
    trc_noop("lines to show", "Waiting"),
    trc_noop("lines to show", "Late"),
    trc_noop("lines to show", "Faults"),
    trc_noop("lines to show", "Finished"),
)

_NO_BOX = tr_noop("This makes no box. No furnace has a hearth, so the line is planned without one.")
_OWN_COLUMNS = {
    PLAN: (trc_noop("column", "Plan"), tr_noop("The line's charges, or why it waits.")),
    LEFT: (
        trc_noop("column", "Left"),
        tr_noop("Pieces still to treat. It follows from the recorded results: correct those under History."),
    ),
    RESULTS: (
        trc_noop("column", "Results"),
        tr_noop("Pieces that have passed, are to be treated again, or were scrapped."),
    ),
}


def label_of(column: str) -> str:
    return COLUMNS[column].label if column in COLUMNS else pgettext("column", _OWN_COLUMNS[column][0])


@by_blocks
def _columns_in(rows: tuple[Row, ...]) -> set[str]:
    return set[str]().union(*(row.cells for row in rows), *(row.unread for row in rows))


class OrderSheet:
    def __init__(self, state: ProjectState) -> None:
        self.state = state
        self.project = state.project
        self.rows = self.project.rows
        self.faults = state.book.faults
        self.notation = Notation(self.project.settings)
        self.plan = PlanColumn(state)
        self._texts: dict[str, list[str]] = {}

    def heading(self, column: str) -> str:
        return COLUMNS[column].heading(self.notation.units) if column in COLUMNS else label_of(column)

    def help(self, column: str) -> str:
        return COLUMNS[column].help if column in COLUMNS else tr(_OWN_COLUMNS[column][1])

    def entry(self, position: int, column: str) -> Entry:
        row = self.rows[position]
        return row.unread.get(column) or row.cells.get(column)

    def typed(self, position: int, column: str) -> str:
        if column in COLUMNS:
            return self.notation.typed(column, self.entry(position, column))
        return self.look(position, column).text

    def look(self, position: int, column: str) -> PlanCell:
        if column == PLAN:
            return self._fault(position) if position in self.faults else self.plan.look(self.rows[position].id)
        if column not in COLUMNS:
            return PlanCell(self._from_history(position, column))
        text = self.notation.shown(column, self.entry(position, column))
        if column in self.faults.get(position, ()):
            return PlanCell(text, "fault")
        if (self.rows[position].id, column) in self.cautions:
            return PlanCell(text, "caution")
        if column in BOX and column in box_faults(self.rows[position]):  # no fault, since the shop has no hearth
            return PlanCell(text, "caution")
        if hours := self._default_gap_h(position, column):
            return PlanCell(tr("{value} (shop default)", value=self.notation.shown(column, hours)), "recipe")
        return PlanCell(text, "recipe" if column != "id" and column in self.rows[position].from_recipe else "")

    def remark(self, position: int, column: str) -> str:
        """What there is to say of a cell beyond its value."""
        text, mark = self.look(position, column)
        if column == PLAN:
            return text
        if mark == "caution":
            return self.cautions.get((self.rows[position].id, column), tr(_NO_BOX))
        if self._default_gap_h(position, column):
            return tr("From Planning rules, Temper within. What you type here wins over it.")
        if mark == "recipe":
            recipe = recipe_of(self.rows[position], self.project.settings)
            name = title_of(recipe) if recipe else str(wanted_by(self.rows[position]))
            if recipe and recipe.example:
                return tr(
                    "From the recipe {name}, an example that is yet to be checked. What you type here wins over it.",
                    name=name,
                )
            return tr("From the recipe {name}. What you type here wins over it.", name=name)
        return self.faults[position][column] if mark == "fault" else ""

    def texts(self, column: str) -> list[str]:
        """A short text for each row, to filter by."""
        if column not in self._texts:
            if column in COLUMNS:
                texts = self._shown(column)
            elif column == PLAN:
                texts = [
                    tr("Fault") if p in self.faults else self.plan.brief(row.id) for p, row in enumerate(self.rows)
                ]
            else:
                texts = [self._from_history(position, column) for position in range(len(self.rows))]
            self._texts[column] = texts
        return self._texts[column]

    def values(self, column: str) -> list[Any]:
        """What each row sorts by."""
        if column not in COLUMNS or column in OWN_WORDS:
            return [text or None for text in self.texts(column)]
        return self._column(column, None)

    @cached_property
    def searchable(self) -> list[str]:
        columns = [self.texts(column) for column in NAMES if column in self.filled]
        return list(map(str.casefold, map("\t".join, zip(*columns, strict=True))))

    @cached_property
    def filled(self) -> frozenset[str]:
        """The columns that hold something."""
        own = {PLAN, LEFT, RESULTS} if self.project.history else {PLAN}
        own.update(*_columns_in(self.rows))
        has_default = "gap_max_h" not in own and self.project.settings.planning.temper_gap_max_h is not None
        if has_default and any(spec.gap_max is not None for spec in self.state.evaluator.followers.values()):
            own.add("gap_max_h")
        return frozenset(own)

    @cached_property
    def lacking_recipes(self) -> list[str]:
        faulty = (self.rows[position] for position in sorted(self.faults))
        return [str(wanted) for wanted in wanted_recipes(faulty, self.project.settings)]

    @cached_property
    def cautions(self) -> dict[tuple[str, str], str]:
        """By line and column."""
        return {(line, column): said.text for line, column, said in cautions(self.state)}

    @cached_property
    def finished(self) -> Collection[str]:
        return finished_lines(self.project) if self.project.history else ()

    def unfinished(self) -> list[int]:
        finished = set(self.quick("Finished") if self.finished else ())
        return [position for position in range(len(self.rows)) if position not in finished]

    def quick(self, name: str) -> list[int]:
        if name == "Faults":
            return sorted(self.faults)
        ids = self._ids(name)
        return [p for p, row in enumerate(self.rows) if row.cells.get("id") in ids and p not in self.faults]

    def how_many(self, name: str) -> int:
        if name == "Waiting":
            return self.state.report.how_many_wait
        return len(self.faults if name == "Faults" else self._ids(name))

    def totals(self, positions: Iterable[int]) -> tuple[int, float]:
        """Pieces and kilograms, of the rows that have them. A casting counts once, whatever steps it goes through."""
        lots: dict[str | int, tuple[int, float]] = {}
        again: list[tuple[str, Row, tuple[int, float]]] = []
        for position in positions:
            row, causes = self.rows[position], self.faults.get(position, ())
            cells: Mapping[str, Any] = row.cells
            if not cells or "quantity" in causes:
                continue
            pieces = cells.get("quantity", 1)
            lot = pieces, 0 if "weight_kg" in causes else pieces * cells["weight_kg"]
            order = position if "id" in causes else self._order(row)
            if row.retreats or row.added_to:
                again.append((str(order), row, lot))
            elif lot > lots.get(order, (0, 0)):
                lots[order] = lot
        # Some of an order's pieces that are treated again count only where the order itself is not among the rows.
        names = {row.id for _, row, _ in again}
        extra = [
            lot
            for order, row, lot in again
            if order not in lots and names.isdisjoint((row.cells.get("after"), row.retreats))
        ]
        counted = [*lots.values(), *extra]
        return int(sum(pieces for pieces, _ in counted)), sum(kg for _, kg in counted)

    def _default_gap_h(self, position: int, column: str) -> float | None:
        sound = column == "gap_max_h" and position not in self.faults
        return self.state.default_gap_h(self.rows[position].id) if sound else None

    def _order(self, row: Row) -> str:
        name = row.id
        alone = not (row.retreats or row.added_to or "after" in row.cells or name.endswith("/1"))
        return row.order or (name if alone else order_of(self.rows, name))

    def _ids(self, name: str) -> Collection[str]:
        if name == "Finished":
            return self.finished
        if name == "Waiting":
            return self.state.report.waiting_not_held
        return () if self.plan.unplanned else self.state.report.late

    @cached_property
    def _cells(self) -> list[dict[str, Any]]:
        return [row.cells for row in self.rows]

    def _column(self, column: str, empty: str | None) -> list[Any]:
        return list(map(dict.get, self._cells, repeat(column), repeat(empty)))

    def _fault(self, position: int) -> PlanCell:
        causes, row = dict(self.faults[position]), self.rows[position]
        if lacks_temperature(row) and "cooling" not in row.cells:
            causes.pop("cooling", None)  # one recipe would give both
        return PlanCell(sentences(*dict.fromkeys(causes.values())), "fault")

    def _shown(self, column: str) -> list[str]:
        if COLUMNS[column].kind == "text" and column not in OWN_WORDS:
            texts = self._column(column, "")
        else:
            cells = self._column(column, None)
            texts = list(map({cell: self.notation.shown(column, cell) for cell in set(cells)}.get, cells))
        for position in self.faults:
            texts[position] = self.notation.shown(column, self.entry(position, column))
        return texts

    @cached_property
    def _tallies(self) -> Mapping[str, Tally]:
        return tallies(self.project)

    def _from_history(self, position: int, column: str) -> str:
        tally = self._tallies.get(self.rows[position].id)
        if tally is None:
            return ""
        if column == LEFT:
            return "" if position in self.faults else str(tally.left)
        parts = (
            (tally.passed, tr_noop("{pieces:,} passed")),
            (tally.retreat, tr_noop("{pieces:,} to re-treat")),
            (tally.scrapped, tr_noop("{pieces:,} scrapped")),
            (tally.lost_before, tr_noop("{pieces:,} taken out at an earlier step")),
        )
        return listed(tr(said, pieces=pieces) for pieces, said in parts if pieces)
