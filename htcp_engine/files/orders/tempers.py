"""Makes a route of a row that has a tempering temperature beside its hardening temperature."""

from collections.abc import Container, Iterator, Mapping

from msgspec.structs import replace

from htcp_engine.files.orders.cells import Value
from htcp_engine.files.orders.rows import row_of
from htcp_engine.model.columns import STEP_HOLDS
from htcp_engine.model.row import Row, Unread
from htcp_engine.text.translation import trc_noop

_OF_THE_FIRST_STEP = (
    *("temperature_c", "temperature_min_c", "temperature_max_c", "tolerance", "cooling", *STEP_HOLDS),
    *("treatment", "after", "gap_min_h", "gap_max_h", "ready", "charge", "furnace"),
)
_GAPS = ("gap_min_h", "gap_max_h")
_NOTHING_BEFORE = trc_noop("unread cell", "It has a tempering temperature, but no temperature for the step before.")


def route_of(row: Row, values: Mapping[str, Value]) -> list[Row]:
    """`row` was made of `values`. The steps are named as a recipe's are: WO1/1, WO1/2."""
    tempers = list(_soaks(values))
    if not tempers:
        return [row]
    if row.entry("temperature_c") is None:
        return [replace(row, unread=row.unread | {"temperature_c": Unread("", _NOTHING_BEFORE)})]
    # With no step before the row, its gaps can only be the temper's. The hardness is that after the last step.
    moved = {name: values.get(name) for name in _GAPS if values.get("after") is None}
    steps = [{name: value for name, value in values.items() if name not in moved}]
    shared = {name: value for name, value in values.items() if name not in _OF_THE_FIRST_STEP}
    own = {
        "treatment": "temper",
        "cooling": values.get("temper_cooling") or "air",
        "hold_h": values.get("temper_hold_h"),
    }
    steps += [shared | own | moved | soak for soak in tempers]
    for number, step in enumerate(steps, 1):
        if row.id:
            step["id"] = f"{row.id}/{number}"
            step["after"] = f"{row.id}/{number - 1}" if number > 1 else values.get("after")
        if number < len(steps):
            step.pop("hardness", None)
    return [row_of(step) for step in steps]


def named_as_before(route: list[Row], order: str, known: Container[str]) -> list[Row]:
    """An order that gains or loses its temper keeps the id of its first step, or it would be hardened twice."""
    name = order if len(route) > 1 else f"{order}/1"
    if name not in known or route[0].id in known or not order or "temperature_c" not in route[0].cells:
        return route
    first, *rest = route
    rest[:1] = [replace(row, cells=row.cells | {"after": name}) for row in rest[:1]]
    return [replace(first, cells=first.cells | {"id": name}), *rest]


def _soaks(values: Mapping[str, Value]) -> Iterator[dict[str, Value]]:
    """The temperature cells of each temper. A 0 is how a system that has no empty numbers says "none"."""
    first: dict[str, Value] = {
        f"temperature{end}": soak for end in ("_c", "_min_c", "_max_c") if (soak := values.get(f"temper{end}"))
    }
    if first:
        yield first
    if second := values.get("second_temper_c"):
        yield {"temperature_c": second}
