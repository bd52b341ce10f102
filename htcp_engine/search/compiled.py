"""The decorator for all compiled code, and the random numbers that kernels share.

A kernel may use kernels and constants of its own sub-package, of this module, and of `rules.spec` and `rules.load`.
An edit anywhere else does not make it compile again.
"""

import hashlib
import os
import pickle
from collections.abc import Callable
from typing import Any, TypeVar, cast, overload

import numpy as np
from numpy.typing import NDArray

from htcp_engine.search import kernel_store

if kernel_store.portable():
    os.environ["NUMBA_CPU_NAME"] = "generic"

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

Function = TypeVar("Function", bound=Callable[..., Any])
Random = NDArray[np.uint64]  # the generator's whole state: one for each thread of work


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(*, inline: bool = False, allocates: bool = True) -> Callable[[Function], Function]: ...
def kernel(function: Any = None, /, *, inline: bool = False, allocates: bool = True) -> Any:
    """Compile a module-level function on first use, to run without the GIL. Division by zero does not raise.

    `inline` is for small functions in hot loops. `allocates=False` drops reference counting, which is most of the
    cost of passing a tuple of arrays; such a kernel, and those that it calls, can't make or return an array.
    """

    def compiled(function: Function) -> Function:
        jit = numba.njit(nogil=True, error_model="numpy", forceinline=inline, no_cfunc_wrapper=True, _nrt=allocates)
        dispatcher = jit(function)
        dispatcher._cache = _StoredKernel(function)
        return cast(Function, dispatcher)

    return compiled(function) if function else compiled


class _StoredKernel(NullCache):  # type: ignore[misc]
    """Stands in for numba's cache, which can't read a protected folder and misses edits to a kernel's callees."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        inside = function.__module__.removeprefix(f"{__package__}.")
        # Only the sources of this package are fingerprinted, so only its kernels are stored.
        self._package = inside.partition(".")[0] if inside != function.__module__ else None

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        stored = self._package and kernel_store.read(self._package, self._entry(signature, context.codegen()))
        return CompileResult._rebuild(context, *pickle.loads(stored)) if stored else None

    def save_overload(self, signature: Any, result: Any) -> None:
        if self._package and not result.library.has_dynamic_globals:
            kernel_store.write(self._package, self._entry(signature, result.codegen), dumps(result._reduce()))

    def _entry(self, signature: Any, codegen: Any) -> str:
        target = codegen.magic_tuple(), numba.config.BOUNDSCHECK
        key = repr((self._name, [argument.name for argument in signature], target))
        return f"{self._name.rpartition('.')[2]}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"


def new_random(*seeds: int) -> Random:
    """The same seeds give the same numbers: pass the run's seed and whatever tells this piece of work apart."""
    return np.frombuffer(hashlib.sha256(repr([int(seed) for seed in seeds]).encode()).digest()[:8], np.uint64).copy()


@kernel(inline=True, allocates=False)
def random_unit(random: Random) -> float:
    """From 0 up to, but not including, 1. The generator is SplitMix64."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@kernel(inline=True, allocates=False)
def random_below(random: Random, limit: int) -> int:
    """A whole number from 0 to `limit` − 1."""
    return int(random_unit(random) * limit)


@kernel(allocates=False)
def shuffle(random: Random, items: NDArray[Any]) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = random_below(random, last + 1)
        items[last], items[other] = items[other], items[last]
