"""The decorators for all compiled code. Importing it also lets kernels call `rules.formulas` and the packer."""

import inspect
import os
from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeVar, cast, overload

from htcp_engine.rules import formulas, packing
from htcp_engine.search.jit import store

if store.portable():
    os.environ["NUMBA_CPU_NAME"] = "generic"

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
Value = TypeVar("Value")

# The way back to numba's public interface alone. It is slower, stores nothing, and gives the same plans.
PLAIN = bool(os.environ.get("HTCP_PLAIN_NUMBA") or numba.config.DISABLE_JIT)
if not PLAIN:
    from htcp_engine.search.jit import internals


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(*, inline: bool = False, allocates: bool = True) -> Callable[[Function], Function]: ...
def kernel(function: Any = None, /, *, inline: bool = False, allocates: bool = True) -> Any:
    """Compile a module-level function on first use, to run without the GIL. Division by zero does not raise.

    `inline` is for small functions in hot loops. `allocates=False` drops reference counting, which is most of the
    cost of passing a tuple of arrays; such a kernel, and those that it calls, can't make or return an array.
    """

    def compiled(function: Function) -> Any:
        options = {"nogil": True, "error_model": "numpy", "forceinline": inline}
        return numba.njit(**options)(function) if PLAIN else internals.stored_kernel(function, allocates, **options)

    return compiled(function) if function else compiled


def inner(function: Function) -> Function:
    """A function that only kernels call. It has no entry from Python, and can't make an array."""
    compiler = numba.njit if PLAIN else internals.inner_function
    return cast(Function, compiler(function, error_model="numpy"))


def _by_value(value: Value) -> Value:
    return value


# Within a kernel: the same named tuple, cheap to pass, and good until that kernel returns.
# The plain one is inlined, because numba can't return a tuple that holds a record.
by_reference: Callable[[Value], Value] = numba.njit(inline="always")(_by_value) if PLAIN else internals.by_reference


def _register(module: ModuleType, inline: bool) -> None:
    """Each is compiled when a kernel first calls it, so those that only Python calls need not be fit for numba."""
    options = {"error_model": "numpy", "forceinline": inline} | ({} if PLAIN else internals.NO_REFERENCE_COUNTS)
    for _, function in inspect.getmembers(module, inspect.isfunction):
        if function.__module__ == module.__name__:
            numba.extending.register_jitable(**options)(function)


_register(formulas, inline=True)
_register(packing, inline=False)
