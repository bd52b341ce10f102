"""Finds the rows that head a group of orders, as "Confirmed (3)" does, with the group's sums beside the label."""

import re
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

_COUNTED = re.compile(r"(.*\S)\s*[(（]\s*(\d{1,6})\s*[^\d()（）]{0,12}[)）]")
_SLACK = 0.051  # sums are shown rounded

Figures = Callable[[int], Sequence[float]]  # those of a row that a group may add up; 0 for none


def counted_label(text: str) -> tuple[str, int]:
    found = _COUNTED.fullmatch(text) if len(text) < 200 else None
    return (found[1], int(found[2])) if found else (text, 0)


def members(index: int, count: int, orders: Sequence[int], figures: Figures) -> list[int]:
    """The orders under a row that are as many as its label counts, or else that add up to its figures."""
    start = bisect(orders, index)
    ends = _ends_of_runs(orders, start)
    if count:
        fits = start + count in islice(ends, count)
        return list(orders[start : start + count]) if fits else []
    wanted = {at: figure for at, figure in enumerate(figures(index)) if figure}
    sums = dict.fromkeys(wanted, 0.0)
    done = start
    for end in ends if wanted else ():
        for row in orders[done:end]:
            values = figures(row)
            sums = {at: total + values[at] for at, total in sums.items()}
            if all(sums[at] > wanted[at] + _SLACK for at in wanted):
                return []
        done = end
        if any(abs(sums[at] - wanted[at]) < _SLACK for at in wanted):
            return list(orders[start:end])
    return []


def _ends_of_runs(orders: Sequence[int], start: int) -> Iterator[int]:
    """A group ends only where some other row interrupts the orders."""
    for at in range(start + 1, len(orders) + 1):
        if at == len(orders) or orders[at] != orders[at - 1] + 1:
            yield at
