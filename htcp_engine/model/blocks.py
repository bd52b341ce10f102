"""Work on a long order book that is not done again for the parts that an edit has left alone."""

from collections.abc import Callable, Sequence
from functools import wraps
from itertools import chain, compress, count
from operator import is_not
from typing import Any, Generic, TypeVar, TypeVarTuple

Item = TypeVar("Item")
Context = TypeVarTuple("Context")
Result = TypeVar("Result")

BLOCK = 256  # items


def changed_places(old: Sequence[object], new: Sequence[object]) -> list[int] | None:
    """Where `new` holds another object. None if the lengths differ."""
    return list(compress(count(), map(is_not, old, new))) if len(old) == len(new) else None


def changed_stretch(old: Sequence[object], new: Sequence[object]) -> tuple[int, int]:
    """How many objects at the beginning, and how many others at the end, the two have in common."""
    most = min(len(old), len(new))
    head = next(compress(count(), map(is_not, old, new)), most)
    tail = next(compress(count(), map(is_not, reversed(old), reversed(new))), most)
    return head, min(tail, most - head)


def by_blocks(
    function: Callable[[tuple[Item, ...], *Context], Result],
) -> Callable[[tuple[Item, ...], *Context], list[Result]]:
    """Gives the function's result for each block of the items, and keeps it while the block's items stay equal.

    A block is known by its first object, so it outlasts an item that comes or goes before it. Blocks differ in length.
    """
    last: list[tuple[tuple[object, ...], dict[int, tuple[tuple[Item, ...], Any]]]] = [((), {})]

    @wraps(function)
    def each(items: tuple[Item, ...], *context: *Context) -> list[Result]:
        given: tuple[object, ...] = context
        before, known = last[0]
        known, found = known if changed_places(before, given) == [] else {}, {}
        at, results = 0, []
        while at < len(items):
            entry = known.get(id(items[at]))
            if not (entry and entry[0] == items[at : at + len(entry[0])]):
                block = items[at : at + BLOCK]
                later = (place for place in range(1, len(block)) if id(block[place]) in known)
                block = block[: next(later, BLOCK)]
                entry = block, function(block, *context)
            found[id(items[at])] = entry
            results.append(entry[1])
            at += len(entry[0])
        last[0] = given, found  # in one step, since workers call it too
        return results

    return each


class Joined(Generic[Item, Result]):
    """Joins the blocks' dictionaries by mending its last result. Later ones win, and the keys have no order."""

    def __init__(self) -> None:
        self._last: tuple[Sequence[dict[Item, Result]], dict[Item, Result]] = (), {}

    def __call__(self, parts: Sequence[dict[Item, Result]]) -> dict[Item, Result]:
        before, whole = self._last
        head, tail = changed_stretch(before, parts)
        gone, come = before[head : len(before) - tail], parts[head : len(parts) - tail]
        if mended := len(whole) == sum(map(len, before)) and 2 * len(gone) < len(before):
            whole = whole.copy()
            for key in chain.from_iterable(gone):
                del whole[key]
            for part in come:
                whole |= part
        if not mended or len(whole) != sum(map(len, parts)):  # some key is in two blocks
            whole = {}
            for part in parts:
                whole |= part
        self._last = parts, whole
        return whole


def places_where(test: Callable[[Item], object]) -> Callable[[tuple[Item, ...]], list[int]]:
    """A search for the items that pass the test, which looks only at the blocks that have changed."""

    @by_blocks
    def in_blocks(block: tuple[Item, ...]) -> tuple[int, list[int]]:
        return len(block), [place for place, item in enumerate(block) if test(item)]

    def places(items: tuple[Item, ...]) -> list[int]:
        at, found = 0, list[int]()
        for length, within in in_blocks(items):
            found += [at + place for place in within]
            at += length
        return found

    return places
