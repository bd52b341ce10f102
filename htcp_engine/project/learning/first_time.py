"""First-time results: how the pieces of each line fared in the first charge that treated them."""

from dataclasses import dataclass
from typing import NamedTuple

from htcp_engine.model.project import Project
from htcp_engine.model.recipe_book import title_of
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Settings
from htcp_engine.project.orders.recipes import recipe_of
from htcp_engine.project.state.book import rows_by_id


class Result(NamedTuple):
    charge: str  # tells one furnace's charges apart
    furnace: str  # this and the next two are empty where they are not known
    recipe: str
    treatment: str
    temperature_c: float | None  # its own. A record from HTCP 1.0.0 lacks it
    set_point_c: float
    pieces: int
    failed: int


@dataclass(frozen=True)
class Results:
    rows: tuple[Result, ...]
    awaiting: int = 0  # pieces that are left out, as are the next two
    retreated: int = 0
    aborted: int = 0


def recipe_name(row: Row, settings: Settings) -> str:
    """A line that follows no recipe goes by its grade."""
    recipe = recipe_of(row, settings)
    return title_of(recipe) if recipe else str(row.cells.get("recipe") or row.cells.get("grade", ""))


def first_time_results(project: Project) -> Results:
    """A piece has failed if it was scrapped or sent to re-treatment."""
    lines, rows, awaiting, retreated, aborted = rows_by_id(project.rows), [], 0, 0, 0
    for position, record in enumerate(project.history):
        for outcome in record.outcomes:
            if record.aborted:
                aborted += outcome.loaded
            elif outcome.retreats:
                retreated += outcome.loaded
            else:
                awaiting += outcome.awaiting
                row, failed = lines.get(outcome.id), outcome.retreat + outcome.scrapped
                result = Result(
                    charge=str(position),
                    furnace=record.charge.furnace,
                    recipe=outcome.recipe or (recipe_name(row, project.settings) if row else outcome.grade),
                    treatment=record.treatment,
                    temperature_c=outcome.specified.temperature_c if outcome.specified else None,
                    set_point_c=record.charge.set_point_c,
                    pieces=outcome.passed + failed,
                    failed=failed,
                )
                rows.append(result)
    return Results(tuple(row for row in rows if row.pieces), awaiting, retreated, aborted)
