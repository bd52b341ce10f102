"""The heat-treatment charge planner without its window. Only the names in `__all__` are public: see docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.version import __version__

if TYPE_CHECKING:
    from htcp_engine.api import evaluate, read_problem
    from htcp_engine.search.solve import solve

__all__ = ["Charge", "InputError", "Pieces", "__version__", "evaluate", "read_problem", "solve"]

_HOMES = {"evaluate": "api", "read_problem": "api", "solve": "search.solve"}


def __getattr__(name: str) -> object:
    # On first use, because every module of the package passes through here, and most need none of this.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
