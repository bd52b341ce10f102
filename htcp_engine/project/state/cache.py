"""A cache for functions of immutable values that are too large to hash."""

from collections import deque
from collections.abc import Callable
from functools import wraps
from typing import TypeVar, TypeVarTuple

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")


def cache_by_identity(function: Callable[[*Arguments], Result]) -> Callable[[*Arguments], Result]:
    """Keeps the last three results, for arguments that are the very same objects."""
    known: deque[tuple[tuple[object, ...], Result]] = deque(maxlen=3)

    @wraps(function)
    def remembered(*arguments: *Arguments) -> Result:
        given: tuple[object, ...] = arguments
        for old, result in tuple(known):
            if all(a is b for a, b in zip(old, given, strict=True)):
                return result
        result = function(*arguments)
        known.appendleft((given, result))
        return result

    return remembered
