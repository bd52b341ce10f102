"""Reads day-ahead prices: the exports of ENTSO-E and SMARD, and any table of times and prices."""

from htcp_engine.files.prices.reading import PriceFile, read_prices
from htcp_engine.files.prices.values import Answers, OpenQuestion, Price

__all__ = ["Answers", "OpenQuestion", "Price", "PriceFile", "read_prices"]
