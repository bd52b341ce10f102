"""What is left to plan, worked out from the orders and the history."""

from datetime import datetime

from htcp_engine.model.order_book import OrderBook
from htcp_engine.model.problem import Problem
from htcp_engine.model.record import Record
from htcp_engine.model.settings import Settings


def problem_of(book: OrderBook, history: tuple[Record, ...], settings: Settings, start: datetime) -> Problem:
    return Problem(tuple(book.lines.values()), settings, start)
