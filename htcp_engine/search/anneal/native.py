"""Lets compiled code pass the whole search as one pointer, and read arrays of records as lists of objects."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, Protocol, TypeVar, cast, get_type_hints

import numpy as np

from htcp_engine.search.compiled import Function, numba  # type: ignore[attr-defined]

Row = TypeVar("Row")
_DTYPES = {int: np.int64, float: np.float64, bool: np.bool_}


class Table(Protocol[Row]):
    """A NumPy array of records that have the fields of the class `Row`. A row is a view, not a copy."""

    def __getitem__(self, index: int, /) -> Row: ...
    def __setitem__(self, index: int, row: Row, /) -> None: ...
    def __len__(self) -> int: ...


def table(row: type[Row], size: int, **columns: Any) -> Table[Row]:
    """Fields that are not given are zero."""
    fields = [(name, _DTYPES[kind]) for name, kind in get_type_hints(row).items()]
    rows = np.zeros(size, np.dtype(fields, align=True))
    for name, values in columns.items():
        rows[name] = values
    return cast(Table[Row], rows.view(np.recarray))


class _InnerLibrary(numba.core.codegen.JITCodeLibrary):  # type: ignore[misc]
    """Code that is optimised and assembled once, in the kernel that uses it, and not again at each level of calls."""

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _InnerCompiler(numba.core.compiler.Compiler):  # type: ignore[misc]
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _InnerLibrary(self.state.targetctx.codegen(), "inner")


def inner(function: Function) -> Function:
    """A function that only kernels call. It has no entry from Python, and can't make an array."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    dispatcher = numba.njit(pipeline_class=_InnerCompiler, **options)(function)
    template = dispatcher.get_call_template
    # Left alone, numba compiles a function afresh for each constant that it is called with.
    dispatcher.get_call_template = lambda args, keys: template(tuple(map(numba.types.unliteral, args)), keys)
    return cast(Function, dispatcher)


class _Reference(numba.types.Type):  # type: ignore[misc]
    """The address of a named tuple. By value, each call would copy seven words for each array in it."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"reference({target.name})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.target.instance_class.__name__, ()


@numba.extending.register_model(_Reference)
class _ReferenceModel(numba.extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@numba.extending.infer_getattr
class _ReferenceFields(numba.core.typing.templates.AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        fields = reference.target.fields
        return reference.target[fields.index(name)] if name in fields else None


@numba.extending.lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    return builder.load(numba.core.cgutils.gep_inbounds(builder, address, 0, reference.target.fields.index(name)))


def _by_reference(typing_context: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return numba.core.cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(value)(value), generate


# Within a kernel: the same named tuple, cheap to pass, and good until that kernel returns.
by_reference: Callable[[Row], Row] = numba.extending.intrinsic(_by_reference)
