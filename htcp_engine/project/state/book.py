"""The order book of a project, checked once for each change of its rows or settings."""

from htcp_engine.model.blocks import by_blocks
from htcp_engine.model.order_book import OrderBook, RowChecker
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Settings
from htcp_engine.project.state.cache import cache_by_identity

_checker = cache_by_identity(RowChecker)


@cache_by_identity
def book_of(rows: tuple[Row, ...], settings: Settings) -> OrderBook:
    return _checker(settings).check(rows)


@cache_by_identity
def rows_by_id(rows: tuple[Row, ...]) -> dict[str, Row]:
    by_id: dict[str, Row] = {}
    for block in reversed(_ids(rows)):
        by_id |= block
    return by_id


@by_blocks
def _ids(rows: tuple[Row, ...]) -> dict[str, Row]:
    return {row.id: row for row in reversed(rows)}


def order_of(rows: tuple[Row, ...], name: str) -> str:
    """The order that a line belongs to: the steps of a route and their re-treatments share one."""
    return order_among(rows_by_id(rows), name)


def order_among(by_id: dict[str, Row], name: str) -> str:
    seen = set()
    while (row := by_id.get(name)) and name not in seen:
        seen.add(name)
        if row.order and not row.retreats:
            return row.order
        if row.added_to and "after" not in row.cells:
            return row.added_to
        name = row.retreats or str(row.cells.get("after", name))
    stem = name.removesuffix("/1")
    second = by_id.get(f"{stem}/2")
    return stem if second and second.cells.get("after") == name and stem not in by_id else name
