"""Every term of the cost, declared once. The evaluator sums them, and whatever prices a change asks here too."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter

from htcp_engine.model.settings import Cost, Furnace, grams
from htcp_engine.rules.constraints.rule import Usage, where
from htcp_engine.rules.energy import run_money
from htcp_engine.rules.line_costs import Lateness
from htcp_engine.rules.load import Load, light_below_kg, squared_miss
from htcp_engine.rules.placement import Placement, run_kwh
from htcp_engine.rules.spec import Spec
from htcp_engine.text.message import Message, message

Waiting = Sequence[tuple[Spec, int]]  # lines, each with its pieces in no charge: at least one


@dataclass(frozen=True, eq=False, kw_only=True)
class Term:
    id: str  # its key in a report, and in the JSON of a plan
    active: Usage  # what a problem has that makes the term matter, in a planner's words. None: it is 0 in any plan
    of_load: Callable[[Load, Cost], float] | None = None  # whenever it runs
    of_placement: Callable[[Placement], float] | None = None
    of_waiting: Callable[[Waiting], float] | None = None
    of_places: Callable[[int, Cost], float] | None = None  # for the places of all lines, beyond one each
    of_lots: Callable[[int, Cost], float] | None = None  # for the charges of all test lots, beyond one each


def _weighted(feature: Message, weight: Callable[[Cost], float]) -> Usage:
    return where(feature, lambda problem: weight(problem.settings.cost))


def _in_charge(placed: Placement, lateness: Callable[[Spec], Lateness]) -> float:
    total, end = 0.0, placed.end
    for spec, pieces in placed.load.contents:
        if spec.due and spec.due < end:
            total += pieces / spec.line.quantity * lateness(spec).at(end)
    return total


def _dated_and_weighted(feature: Message, weight: Callable[[Cost], float]) -> Usage:
    return where(feature, lambda p: weight(p.settings.cost) and any(x.due or x.days is not None for x in p.lines))


def even_load_grams(furnace: Furnace, cooling: str) -> int:
    """A charge that weighs less pays for the difference. So a line is shared evenly, and leaves no tiny charge."""
    return max(grams(light_below_kg(furnace, cooling)), furnace.room_grams(cooling) // 2)


def _underload(load: Load, cost: Cost) -> float:
    weight = cost.underload_per_tonne
    return weight and weight * max(0, even_load_grams(load.furnace, load.cooling) - load.grams) / 1e6


def _heat_saved(placed: Placement) -> float:
    """A load is priced from cold, and a hot furnace gives some of that back."""
    load = placed.load
    return load.furnace.heat_kept and placed.problem.settings.cost.per_kwh * (run_kwh(load, placed) - load.kwh)


def _bill(placed: Placement) -> float:
    settings = placed.problem.settings
    return settings.cost.per_money and settings.cost.per_money * (run_money(placed.load, placed, settings) or 0.0)


_LATENESS = message("feature.late", "the costs of lateness")

TERMS: dict[str, Term] = {
    term.id: term
    for term in (
        Term(
            id="unused",
            active=_weighted(message("feature.unused", "the cost of unused capacity"), lambda c: c.unused_per_tonne),
            of_load=lambda load, cost: cost.unused_per_tonne * (load.room_grams - load.grams) / 1e6,
        ),
        Term(
            id="mismatch",
            active=_weighted(message("feature.mismatch", "the cost of mismatch"), lambda cost: cost.mismatch),
            of_load=lambda load, cost: cost.mismatch * squared_miss(load.contents, load.set_point_c),
        ),
        Term(
            id="waiting",
            active=_weighted(message("feature.waiting", "the cost of waiting"), lambda cost: cost.waiting),
            of_waiting=lambda waiting: sum([n / spec.line.quantity * spec.waiting_cost for spec, n in waiting]),
        ),
        Term(
            id="late",
            active=_dated_and_weighted(_LATENESS, lambda cost: cost.late_per_day or cost.late_line),
            of_placement=lambda placed: _in_charge(placed, attrgetter("late")),
            of_waiting=lambda waiting: sum([n / spec.line.quantity * spec.waiting_late_cost for spec, n in waiting]),
        ),
        Term(
            id="left_due",
            active=_weighted(message("feature.left_due", "the cost of leaving due lines"), lambda c: c.left_due),
            of_waiting=lambda waiting: sum([spec.left_due_cost for spec, _ in waiting]),
        ),
        Term(
            id="energy",
            active=where(
                message("feature.energy", "the cost of energy (per_kwh)"),
                lambda p: p.settings.cost.per_kwh and any(f.power_kw or f.hold_power_kw for f in p.settings.furnaces),
            ),
            of_load=lambda load, cost: cost.per_kwh * load.kwh,
            of_placement=_heat_saved,
        ),
        Term(
            id="changeover",
            active=where(
                message("feature.changeover", "the costs of changeovers"),
                lambda problem: any(pair.cost for pair in problem.settings.changeovers),
            ),
            of_placement=lambda placed: placed.changeover_cost,
        ),
        Term(
            id="split",
            active=_weighted(message("feature.split_cost", "the cost of splitting"), lambda cost: cost.split),
            of_places=lambda places, cost: cost.split * places,
        ),
        Term(
            id="backlog",
            active=_weighted(message("feature.backlog", "the cost of backlog"), lambda cost: cost.backlog_per_tonne),
            of_waiting=lambda waiting: sum([n / spec.line.quantity * spec.backlog_cost for spec, n in waiting]),
        ),
        Term(
            id="delay",
            active=_dated_and_weighted(
                _LATENESS, lambda c: c.late_per_tonne or c.late_per_tonne_day or c.overdue_growth * c.late_per_day
            ),
            of_placement=lambda placed: _in_charge(placed, attrgetter("delay")),
            of_waiting=lambda waiting: sum([n / spec.line.quantity * spec.waiting_delay_cost for spec, n in waiting]),
        ),
        Term(
            id="underload",
            active=_weighted(message("feature.underload", "the cost of underloads"), lambda c: c.underload_per_tonne),
            of_load=_underload,
        ),
        Term(
            id="test_lot",
            active=where(
                message("feature.test_lot", "the cost of test bars"),
                lambda problem: problem.settings.cost.test_lot and any(line.heat_no for line in problem.lines),
            ),
            of_lots=lambda charges, cost: cost.test_lot * charges,
        ),
        Term(
            id="bill",
            active=where(
                message("feature.bill", "the energy bill (per_money)"),
                lambda problem: problem.settings.cost.per_money and problem.settings.has_tariff,
            ),
            of_placement=_bill,
        ),
    )
}

_OF_LOAD = {term.id: term.of_load for term in TERMS.values() if term.of_load}
_OF_PLACEMENT = {term.id: term.of_placement for term in TERMS.values() if term.of_placement}
_OF_WAITING = {term.id: term.of_waiting for term in TERMS.values() if term.of_waiting}
_OF_PLACES = {term.id: term.of_places for term in TERMS.values() if term.of_places}
_OF_LOTS = {term.id: term.of_lots for term in TERMS.values() if term.of_lots}


def load_terms(load: Load, cost: Cost) -> dict[str, float]:
    return {name: price(load, cost) for name, price in _OF_LOAD.items()}


def placement_terms(placed: Placement) -> dict[str, float]:
    return {name: price(placed) for name, price in _OF_PLACEMENT.items()}


def waiting_terms(waiting: Waiting) -> dict[str, float]:
    return {name: price(waiting) for name, price in _OF_WAITING.items()}


def places_terms(places: int, cost: Cost) -> dict[str, float]:
    return {name: price(places, cost) for name, price in _OF_PLACES.items()}


def lots_terms(charges: int, cost: Cost) -> dict[str, float]:
    return {name: price(charges, cost) for name, price in _OF_LOTS.items()}


def relief(taken: Sequence[tuple[Spec, int, int]]) -> float:
    """What planning pieces saves of the costs of waiting. Each line has its pieces that wait, and those taken."""
    before = [(spec, waiting) for spec, waiting, _ in taken if waiting > 0]
    after = [(spec, waiting - pieces) for spec, waiting, pieces in taken if waiting > pieces]
    return sum([price(before) - price(after) for price in _OF_WAITING.values()])


def waiting_cost_per_gram(spec: Spec) -> float:
    """Of the whole line. Greedy choices take the highest first."""
    whole = [(spec, spec.line.quantity)]
    return sum([price(whole) for price in _OF_WAITING.values()]) / max(1, spec.grams * spec.line.quantity)
