"""What the cells of one column show about its decimal mark, or about the order of its dates."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from htcp_engine.files.orders import dates
from htcp_engine.files.orders.cells import ColumnStyle, Range, amounts_in, is_no_date, is_nothing, read_cell
from htcp_engine.files.orders.dimensions import Sides
from htcp_engine.files.orders.fields import FIELDS, SIZE_FIELDS
from htcp_engine.files.orders.numbers import MARKS, marks_that_fit, read_amount
from htcp_engine.files.orders.sheet import Formatted, Raw
from htcp_engine.files.orders.soak_rule import SoakRule
from htcp_engine.model.columns import Column
from htcp_engine.model.row import Unread

_HEAVIEST_LIKELY_KG = 200_000
SMALLEST_LIKELY_MM = 20  # of a casting's longest side


@dataclass(frozen=True)
class Evidence:
    ways: tuple[str, ...]  # that fit the most cells
    shown: bool = False  # some cell can be read in one way only
    torn: bool = False  # other cells show another way
    doubtful: str = ""  # a cell whose value depends on the way

    @property
    def settled(self) -> str:
        return self.ways[0] if len(self.ways) == 1 and not self.torn else ""


def decimal_evidence(column: Column, raws: Iterable[Raw], style: ColumnStyle) -> Evidence:
    if column.name in SIZE_FIELDS:
        column, raws = replace(FIELDS["diameter"], least=SMALLEST_LIKELY_MM), amounts_in(column, raws)
    fitting = {raw: marks for raw in dict.fromkeys(raws) if isinstance(raw, str) and (marks := marks_that_fit(raw))}
    doubtful = [text for text, marks in fitting.items() if len(marks) > 1]
    votes = Counter(marks[0] for marks in fitting.values() if len(marks) == 1)
    if votes:
        return Evidence((votes.most_common(1)[0][0],), True, len(votes) > 1, next(iter(doubtful), ""))
    # 1.050 °C and 1.250 pieces can only be thousands, and 448.000 kg for one casting can only be decimals.
    possible = tuple(mark for mark in MARKS if _all_possible(column, doubtful, replace(style, mark=mark)))
    return Evidence(possible or MARKS, doubtful=next(iter(doubtful), ""))


def date_evidence(raws: Iterable[Raw], style: ColumnStyle) -> Evidence:
    texts = (raw for raw in dict.fromkeys(raws) if isinstance(raw, str) and not is_no_date(raw, style))
    found = {text: dates.readings(text, style.today, not style.typed) for text in texts}
    found = {text: moments for text, moments in found.items() if moments and dates.ANY not in moments}
    votes = Counter(order for moments in found.values() for order in moments)
    most = max(votes.values(), default=0)
    ways = tuple(order for order in dates.ORDERS if votes[order] == most)
    torn = most < len(found)
    open_ways = dates.ORDERS if torn else ways
    doubtful = (text for text, moments in found.items() if len({moments[w] for w in open_ways if w in moments}) > 1)
    return Evidence(ways, len(ways) == 1, torn, next(doubtful, ""))


def half_converted(raws: Sequence[Raw], evidence: Evidence, style: ColumnStyle) -> datetime | None:
    """Excel, given dates in another country's order, makes wrong dates of those that it can and leaves the rest."""
    real = {raw for raw in raws if isinstance(raw, datetime) and not is_no_date(raw, style)}
    if not real or not evidence.settled or evidence.doubtful or any(day.day > 12 for day in real):
        return None
    texts = (dates.readings(raw, style.today) for raw in raws if isinstance(raw, str) and not is_no_date(raw, style))
    if any(len(found) > 1 for found in texts):
        return None
    return min((day for day in real if day.day != day.month), default=None)


def rough_size(raw: Raw) -> float | None:
    """While the decimal mark is not settled."""
    if isinstance(raw, str):
        amounts = [amount.value for mark in MARKS if not is_nothing(raw) and (amount := read_amount(raw, mark))]
        return min(amounts, default=None)
    return raw.value if isinstance(raw, Formatted) else raw if isinstance(raw, float) else None


def _all_possible(column: Column, texts: list[str], style: ColumnStyle) -> bool:
    for text in texts:
        value = read_cell(column, text, style)
        for cell in value if isinstance(value, Range) else (value,):
            if cell is None or isinstance(cell, Unread | SoakRule | Sides) or column.fault(cell):
                return False
            if column.name == "weight_kg" and float(cell) > _HEAVIEST_LIKELY_KG:
                return False
    return True
