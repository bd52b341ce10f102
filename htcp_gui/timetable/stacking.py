"""Bars that overlap in a lane share its height, so that none hides another."""

from collections.abc import Iterable
from datetime import datetime

from htcp_engine.model.charge import Charge

Bar = tuple[str, datetime, datetime, int, int | None]


def bar_key(charge: Charge) -> Bar:
    return charge.furnace, charge.loaded, charge.end, charge.key, charge.number


def stacked(charges: Iterable[Charge]) -> dict[Bar, tuple[int, int]]:
    """Each bar's row, and how many rows it shares the lane with."""
    places: dict[Bar, tuple[int, int]] = {}
    for group in _overlapping(charges):
        ends: list[datetime] = []
        rows = []
        for charge in group:
            rows.append(next((row for row, end in enumerate(ends) if end <= charge.loaded), len(ends)))
            ends[rows[-1] : rows[-1] + 1] = [charge.end]
        places |= {bar_key(charge): (row, len(ends)) for charge, row in zip(group, rows, strict=True)}
    return places


def _overlapping(charges: Iterable[Charge]) -> list[list[Charge]]:
    groups: list[list[Charge]] = []
    last: Charge | None = None  # of the group, the one that ends last
    for charge in sorted(charges, key=lambda one: (one.furnace, one.loaded)):
        if last is None or last.furnace != charge.furnace or last.end <= charge.loaded:
            groups.append([])
            last = charge
        groups[-1].append(charge)
        last = max(last, charge, key=lambda one: one.end)
    return groups
