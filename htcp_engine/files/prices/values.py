"""A price that was read, and what a file may leave for its reader to say."""

from datetime import datetime
from typing import NamedTuple

from htcp_engine.errors import InputError

CENTRAL_EUROPE = "Europe/Berlin"
UNITS = {"MWh": 0.001, "kWh": 1.0, "ct/kWh": 0.01}  # what turns a price into that of a kWh


class Price(NamedTuple):
    """Each time has its own fixed offset from UTC, so that times compare and subtract as they elapse."""

    begin: datetime
    end: datetime
    price: float  # of a kWh


class Answers(NamedTuple):
    zone: str = ""  # any part of a bidding zone's heading or name
    unit: str = ""  # one of UNITS
    dates: str = ""  # dmy or mdy
    time_zone: str = ""  # for a file that names none


class OpenQuestion(InputError):
    """`name` is the field of `Answers` that settles it. `choices` has each answer, and its words."""

    def __init__(self, text: str, name: str, choices: dict[str, str]) -> None:
        super().__init__(text)
        self.name, self.choices = name, choices
