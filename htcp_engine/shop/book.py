"""The order book of a project, checked once for each change of its rows or settings."""

from htcp_engine.model.order_book import OrderBook, RowChecker
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Settings
from htcp_engine.shop.remember import remember

_checker = remember(RowChecker)


@remember
def book_of(rows: tuple[Row, ...], settings: Settings) -> OrderBook:
    return _checker(settings).check(rows)
