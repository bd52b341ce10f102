"""A furnace's temperature uniformity survey."""

from calendar import monthrange
from datetime import date

from htcp_engine.model.value import Value


class Survey(Value, frozen=True):
    day: date
    valid_until: date | None = None  # its last valid day

    def lapsed_on(self, day: date) -> bool:
        return self.valid_until is not None and day > self.valid_until


def months_later(day: date, months: int) -> date:
    """A shorter month gives its last day."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    if year > date.max.year:
        return date.max
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
