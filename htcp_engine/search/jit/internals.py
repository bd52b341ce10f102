"""Everything that relies on private parts of numba. It only saves time: `compiled.py` can do without it."""

import pickle
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from htcp_engine.search.jit import store
from htcp_engine.search.jit.fingerprint import fingerprint

NO_REFERENCE_COUNTS = {"_nrt": False}


def stored_kernel(function: Callable[..., Any], allocates: bool, **options: Any) -> Any:
    dispatcher = numba.njit(no_cfunc_wrapper=True, _nrt=allocates, **options)(function)
    dispatcher._cache = _StoredKernel(dispatcher)
    return dispatcher


class _StoredKernel(NullCache):  # type: ignore[misc]
    """Stands in for numba's cache, which can't read a protected folder and misses edits to a kernel's callees."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        stored = store.read(*self._entry(signature, context.codegen()))
        return CompileResult._rebuild(context, *pickle.loads(stored)) if stored else None

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:
            store.write(*self._entry(signature, result.codegen), dumps(result._reduce()))

    def _entry(self, signature: Any, codegen: Any) -> tuple[str, str]:
        function, types = self._dispatcher.py_func, [argument.name for argument in signature]
        name = f"{function.__module__.removeprefix('htcp_engine.search.')}.{function.__name__}"
        return name, fingerprint(self._dispatcher, (types, codegen.magic_tuple(), numba.config.BOUNDSCHECK))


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


def inner_function(function: Callable[..., Any], **options: Any) -> Any:
    options |= NO_REFERENCE_COUNTS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    dispatcher = numba.njit(pipeline_class=_InnerCompiler, **options)(function)
    template = dispatcher.get_call_template
    # Left alone, numba compiles a function afresh for each constant that it is called with.
    dispatcher.get_call_template = lambda args, keys: template(tuple(map(numba.types.unliteral, args)), keys)
    return dispatcher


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


by_reference = numba.extending.intrinsic(_by_reference)
