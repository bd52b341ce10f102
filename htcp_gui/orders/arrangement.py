"""Which rows the table shows, and in what order. Plain lists: a Qt proxy would take seconds over a large book."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import compress, count, takewhile

from htcp_engine.model.blocks import changed_places, changed_stretch
from htcp_engine.model.row import Row
from htcp_engine.model.value import Value
from htcp_gui.orders.sheet import OrderSheet

_DIGITS = re.compile(r"([0-9]+)")


class Arrangement(Value, frozen=True):
    sort: str = ""  # a column; none leaves the rows in their own order
    descending: bool = False
    search: str = ""
    quick: str = ""  # one of `sheet.QUICK_FILTERS`
    allowed: Mapping[str, frozenset[str]] = {}  # the texts that pass, by column

    @property
    def filtered(self) -> bool:
        return bool(self.search.strip() or self.quick or self.allowed)

    def unfiltered(self) -> "Arrangement":
        return Arrangement(self.sort, self.descending)

    def passing(self, sheet: OrderSheet) -> list[int]:
        """Finished lines pile up over the years, so they show only when asked for or searched for."""
        if self.quick:
            positions = sheet.quick(self.quick)
        else:
            positions = list(range(len(sheet.rows))) if self.search.strip() else sheet.unfinished()
        for column, allowed in self.allowed.items():
            texts = sheet.texts(column)
            positions = [position for position in positions if texts[position] in allowed]
        for word in self.search.casefold().split():
            texts = sheet.searchable
            positions = [position for position in positions if word in texts[position]]
        return positions

    def order(self, sheet: OrderSheet) -> list[int]:
        positions = self.passing(sheet)
        return in_order(sheet, self.sort, positions, self.descending) if self.sort else positions


def in_order(sheet: OrderSheet, column: str, positions: Sequence[int], descending: bool = False) -> list[int]:
    """As in Excel, empty cells come last whichever way it sorts."""
    values = sheet.values(column)
    filled = [position for position in positions if values[position] is not None]
    keys = _natural(values) if str in set(map(type, values)) else values
    filled.sort(key=keys.__getitem__, reverse=descending)
    return filled + [position for position in positions if values[position] is None]


def _natural(values: Sequence[object]) -> list[str]:
    """Keys that put WO9 before WO10. All in one text, which is several times quicker than one by one."""
    parts = _DIGITS.split("\0".join([str(value).replace("\0", "") for value in values]).casefold())
    parts[1::2] = [digits.zfill(20) for digits in parts[1::2]]
    return "".join(parts).split("\0")


def follow(old: Sequence[Row], new: Sequence[Row]) -> dict[int, int]:
    """Where each row that is still there has gone: rows have no key, and an edit may change even the id."""
    moved = {position: position for position, (was, now) in enumerate(zip(old, new, strict=False)) if was is now}
    free = dict.fromkeys(sorted(set(range(len(new))).difference(moved)))
    lost = [position for position in range(len(old)) if position not in moved]
    marks: tuple[Callable[[Row], object], ...] = (id, lambda row: row.id, lambda row: row.order or row.id)
    for mark in marks:
        places = {mark(new[position]): position for position in reversed(free)}
        places.pop("", None)
        for position in lost:
            if (place := places.pop(mark(old[position]), None)) is not None:
                moved[position] = place
                del free[place]
        lost = [position for position in lost if position not in moved]
    for position in lost:
        if (place := moved.get(position - 1, -1) + 1) in free:
            moved[position] = place
            del free[place]
    return moved


def kept_order(order: Sequence[int], old: Sequence[Row], new: Sequence[Row], place: int) -> list[int]:
    """The order after an edit, in which no row moves. New rows go at `place`, and a new step after the one before."""
    if (changed := changed_places(old, new)) is not None and all(old[p].id and old[p].id == new[p].id for p in changed):
        return list(order)
    head, tail = changed_stretch(old, new)
    end, shift = len(old) - tail, len(new) - len(old)
    within = follow(old[head:end], new[head : end + shift])
    moved: list[int | None] = [*range(head), *[None] * (end - head), *range(end + shift, len(new))]
    for was, now in within.items():
        moved[head + was] = head + now
    added = set(range(head, end + shift)).difference(moved[head:end])
    steps = {p for p in added if p and new[p].order and new[p].order == new[p - 1].order}
    above, below = ([to for p in part if (to := moved[p]) is not None] for part in (order[:place], order[place:]))
    kept = [*above, *sorted(added - steps), *below]
    for at in reversed(list(compress(count(1), map({p - 1 for p in steps}.__contains__, kept)))):
        kept[at:at] = takewhile(steps.__contains__, count(kept[at - 1] + 1))
    return kept
