"""Splits the problem, without its timetable and its kept charges, into groups of lines that may share a charge."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from htcp_engine.model.charge import Charge
from htcp_engine.model.settings import Furnace, grams
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.formulas import EPS, is_empty, is_feasible
from htcp_engine.rules.load import common_range
from htcp_engine.rules.programme import furnace_programme
from htcp_engine.rules.spec import Spec
from htcp_engine.search.colgen.group import Group, LoadColumn, Packing


@dataclass(frozen=True, eq=False)
class Decomposition:
    groups: tuple[Group, ...]
    fixed_cost: float  # the cost that no choice of loads changes
    wanted: int | None  # the fixed number of charges, less the kept ones; None where the cost decides

    def packings(self, charges: Sequence[Charge]) -> list[Packing]:
        """Feasible charges as one packing for each group."""
        homes = {name: (group, row) for group in self.groups for row, name in enumerate(group.ids)}
        columns: dict[Group, list[LoadColumn]] = {group: [] for group in self.groups}
        for charge in charges:
            group, _ = homes[charge.pieces[0].id]
            held = np.zeros(len(group.ids), np.int64)
            for part in charge.pieces:
                _, row = homes[part.id]
                held[row] = part.quantity // group.unit_pieces[row]
            columns[group].append(group.column_of(group.furnace_names.index(charge.furnace), held))
        return [group.packing(found) for group, found in columns.items()]


def decompose(evaluator: Evaluator, keep: Sequence[Charge]) -> Decomposition:
    settings = evaluator.settings
    left = {name: spec.line.quantity for name, spec in evaluator.specs.items()}
    fixed_cost = 0.0
    for charge in keep:
        load = evaluator.load_of(charge)
        fixed_cost += sum(evaluator.load_terms(load).values())
        for spec, pieces in load.contents:
            left[spec.line.id] -= pieces
            fixed_cost += _split_cost(evaluator, spec, pieces)
    kinds: dict[tuple[str, str, str], list[Spec]] = {}
    for name, spec in evaluator.specs.items():
        if left[name] <= 0:
            continue
        if any(_band(evaluator, spec, left[name], furnace) != _NO_BAND for furnace in settings.furnaces):
            kinds.setdefault(spec.line.kind, []).append(spec)
        else:
            fixed_cost += left[name] / spec.line.quantity * spec.waiting_cost + spec.left_due_cost
            fixed_cost += _split_cost(evaluator, spec, left[name])
    asked = settings.planning.charges
    groups = tuple(_group(evaluator, specs, left) for specs in kinds.values())
    return Decomposition(groups, fixed_cost, None if asked is None else max(0, asked - len(keep)))


def out_of_service(evaluator: Evaluator, furnace: Furnace) -> bool:
    return any(stop.end is None and stop.begin < evaluator.problem.start for stop in furnace.downtime)


_NO_BAND = (math.inf, -math.inf)


def _split_cost(evaluator: Evaluator, spec: Spec, pieces: int) -> float:
    return evaluator.settings.cost.split * (spec.line.quantity - pieces) / spec.line.quantity


def _unit_pieces(spec: Spec) -> int:
    return spec.line.quantity if spec.line.keep_together else 1


def _band(evaluator: Evaluator, spec: Spec, left: int, furnace: Furnace) -> tuple[float, float]:
    """The set points at which one unit can go into the furnace."""
    line, pieces = spec.line, _unit_pieces(spec)
    low, high = common_range(furnace, ((spec, pieces),))
    barred = (
        line.on_hold
        or pieces > left
        or is_empty(low, high)
        or not is_feasible(spec.programme)
        or (spec.ready and spec.ready >= evaluator.horizon)
        or (line.furnaces and furnace.name not in line.furnaces)
        or not furnace.offers(line.cooling)
        or spec.grams * pieces > furnace.room_grams(line.cooling)
        or line.volume_m3 * pieces > (furnace.volume_m3 or math.inf) + EPS
        or out_of_service(evaluator, furnace)
    )
    return _NO_BAND if barred else (low, high)


def _group(evaluator: Evaluator, specs: list[Spec], left: dict[str, int]) -> Group:
    specs = sorted(specs, key=lambda spec: spec.line.temperature_c)
    furnaces, columns = [], [np.array([_line_row(evaluator, spec, left[spec.line.id]) for spec in specs])]
    for furnace in evaluator.settings.furnaces:
        bands = [_band(evaluator, spec, left[spec.line.id], furnace) for spec in specs]
        if any(band != _NO_BAND for band in bands):
            furnaces.append(furnace)
            columns.append(np.array(bands))
    return Group(
        ids=tuple(spec.line.id for spec in specs),
        unit_pieces=tuple(map(_unit_pieces, specs)),
        furnace_names=tuple(furnace.name for furnace in furnaces),
        lines=np.hstack(columns, dtype=np.float64),
        furnaces=np.array([_furnace_row(evaluator, furnace, specs[0].line.cooling) for furnace in furnaces], float),
    )


def _line_row(evaluator: Evaluator, spec: Spec, left: int) -> tuple[float, ...]:
    """In the order of `tables`, as is the furnace's."""
    line, pieces = spec.line, _unit_pieces(spec)
    whole = line.quantity // pieces
    return (
        spec.grams * pieces,
        line.volume_m3 * pieces,
        spec.waiting_cost / whole,
        spec.left_due_cost,
        left // pieces,
        whole,
        line.temperature_c,
        spec.due_by_horizon and evaluator.settings.planning.light_charges == "when_due",
        line.mismatch_weight,
        *spec.programme,
    )


def _furnace_row(evaluator: Evaluator, furnace: Furnace, cooling: str) -> tuple[float, ...]:
    cost = evaluator.settings.cost
    return (
        furnace.room_grams(cooling),
        max(1, grams(furnace.min_load_kg)),
        (furnace.volume_m3 or math.inf) + EPS,
        cost.per_kwh * furnace.power_kw / 60,
        cost.unused_per_tonne / 1e6,
        cost.mismatch,
        cost.split,
        *furnace_programme(furnace, cooling),
    )
