"""Work on a long order book that is not done again for the parts that an edit has left alone."""

from collections.abc import Callable, Sequence
from functools import wraps
from itertools import compress, count
from operator import is_, is_not
from typing import Any, TypeVar, TypeVarTuple

Item = TypeVar("Item")
Context = TypeVarTuple("Context")
Result = TypeVar("Result")

BLOCK = 256  # items


def changed_places(old: Sequence[object], new: Sequence[object]) -> list[int] | None:
    """Where `new` holds another object. None if the lengths differ."""
    return list(compress(count(), map(is_not, old, new))) if len(old) == len(new) else None


def by_blocks(
    function: Callable[[tuple[Item, ...], *Context], Result],
) -> Callable[[tuple[Item, ...], *Context], list[Result]]:
    """Gives the function's result for each block of the items, and keeps it while the block's objects stay."""
    last: list[tuple[tuple[object, ...], dict[int, tuple[tuple[Item, ...], Any]]]] = [((), {})]

    @wraps(function)
    def each(items: tuple[Item, ...], *context: *Context) -> list[Result]:
        given: tuple[object, ...] = context
        before, known = last[0]
        known, found = known if changed_places(before, given) == [] else {}, {}
        for at in range(0, len(items), BLOCK):
            block, old = items[at : at + BLOCK], known.get(at)
            same = old is not None and len(old[0]) == len(block) and all(map(is_, old[0], block))
            found[at] = old if old and same else (block, function(block, *context))
        last[0] = given, found  # in one step, since workers call it too
        return [result for _, result in found.values()]

    return each


def places_where(test: Callable[[Item], object]) -> Callable[[tuple[Item, ...]], list[int]]:
    """A search for the items that pass the test, which looks only at the blocks that have changed."""

    def places(block: tuple[Item, ...]) -> list[int]:
        return [place for place, item in enumerate(block) if test(item)]

    in_blocks = by_blocks(places)
    return lambda items: [at * BLOCK + place for at, found in enumerate(in_blocks(items)) for place in found]
