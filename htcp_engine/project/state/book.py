"""The order book of a project, checked once for each change of its rows or settings."""

from htcp_engine.model.blocks import Joined, by_blocks
from htcp_engine.model.line import Line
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
    """The first row that has each id, in no particular order."""
    return _all_ids(_ids(rows)[::-1])


_all_ids = Joined[str, Row]()


@by_blocks
def _ids(rows: tuple[Row, ...]) -> dict[str, Row]:
    return {row.id: row for row in reversed(rows)}


@cache_by_identity
def next_steps(book: OrderBook) -> dict[str, str]:
    """The id of each line's next step."""
    return _all_next_steps(_next_steps(tuple(book.lines.values())))


_all_next_steps = Joined[str, str]()


@by_blocks
def _next_steps(lines: tuple[Line, ...]) -> dict[str, str]:
    return {line.after: line.id for line in lines if line.after}


def positions_naming(rows: tuple[Row, ...], names: set[str]) -> list[int]:
    """The rows that have one of these as their id, their order or the step before."""
    at, found = 0, list[int]()
    for block, named in _names(rows):
        if not named.isdisjoint(names):
            found += [p for p, row in enumerate(block, at) if not names.isdisjoint(_named_in(row))]
        at += len(block)
    return found


@by_blocks
def _names(rows: tuple[Row, ...]) -> tuple[tuple[Row, ...], set[object]]:
    return rows, set[object]().union(*map(_named_in, rows))


def _named_in(row: Row) -> tuple[object, ...]:
    return row.id, row.order or None, row.cells.get("after")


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
