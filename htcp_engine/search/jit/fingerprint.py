"""A digest of all that is compiled into a kernel: its code, and every function and constant that the code reaches.

It reads bytecode, not files. So comments, docstrings and the rest of a module leave it as it is.
"""

import hashlib
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

# The store has a folder for each version of these, so nothing in them needs to be followed.
_LIBRARIES = ("builtins", "math", "numpy", "numba")


def fingerprint(kernel: Any, target: object = None) -> str:
    """`target` is whatever else sets one compilation apart, such as the argument types. Its `repr` counts."""
    return hashlib.sha256("\n".join((repr(target), *_describe(kernel, set()))).encode()).hexdigest()[:20]


def _describe(value: Any, seen: set[FunctionType]) -> Iterator[str]:
    if isinstance(value, ModuleType):
        yield value.__name__
    elif hasattr(value, "py_func"):
        yield repr(sorted(value.targetoptions.items()))
        yield from _describe(value.py_func, seen)
    elif isinstance(value, FunctionType):
        yield f"{value.__module__}.{value.__qualname__}"
        if value not in seen and not _is_library(value.__module__):
            seen.add(value)
            cells = tuple(cell.cell_contents for cell in value.__closure__ or ())
            for part in (value.__defaults__, cells, *_used_by(value.__code__, value)):
                yield from _describe(part, seen)
    elif isinstance(value, type):
        yield repr((value, getattr(value, "_fields", None), getattr(value, "_field_defaults", None)))
    elif isinstance(value, tuple):
        yield f"{type(value)} of {len(value)}"
        for item in value:
            yield from _describe(item, seen)
    elif isinstance(value, np.ndarray):
        yield repr((value.dtype, value.shape, value.tobytes()))
    else:
        yield repr(value)


def _used_by(code: CodeType, function: FunctionType) -> Iterator[Any]:
    yield code.co_code, code.co_names, code.co_varnames
    for place, constant in enumerate(code.co_consts):
        if isinstance(constant, CodeType):
            yield from _used_by(constant, function)
        elif place or not isinstance(constant, str) or function.__doc__ is None:
            yield constant
    yield from _named(code.co_names, function.__globals__, set())


def _named(names: tuple[str, ...], namespace: dict[str, Any], opened: set[ModuleType]) -> Iterator[Any]:
    """Bytecode lists globals and attributes together, so each name is also looked for in the modules that it names."""
    for name in names:
        if name in namespace:
            yield (value := namespace[name])
            if isinstance(value, ModuleType) and value not in opened and not _is_library(value.__name__):
                opened.add(value)
                yield from _named(names, vars(value), opened)


def _is_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES
