"""The base of every stored value."""

from collections.abc import Callable
from operator import is_
from typing import TypeVar

from msgspec import Struct

Item = TypeVar("Item")


class Value(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """Immutable, compared by content, and checked by msgspec when read. Change one with `msgspec.structs.replace`."""


def each_of(items: tuple[Item, ...], change: Callable[[Item], Item]) -> tuple[Item, ...]:
    """Each one changed. If none is, it is the same tuple, since caches go by identity."""
    changed = tuple(map(change, items))
    return items if all(map(is_, changed, items)) else changed
