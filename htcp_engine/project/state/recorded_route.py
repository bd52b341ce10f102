"""An order's route as the history has it, for a re-treatment after an export has dropped its rows."""

from msgspec.structs import asdict

from htcp_engine.model.clock import wall
from htcp_engine.model.columns import to_iso
from htcp_engine.model.line import Line, line_from_cells
from htcp_engine.model.record import Outcome, Record
from htcp_engine.rules.spec import as_due

_KEPT = (
    *("id", "after", "gap_max_h", "part", "description", "grade", "customer", "customer_order", "heat_no"),
    *("weight_kg", "section_mm"),
)


def recorded_route(history: tuple[Record, ...], record: Record, outcome: Outcome) -> dict[str, Line]:
    """Its steps in order, by their ids. Empty unless this step and all that follow are on record, with their limits."""
    steps = {o.id: (r, o) for r in history for o in r.outcomes if o.order == outcome.order}
    steps[outcome.id] = record, outcome
    steps = {name: step for name, step in steps.items() if step[1].specified}
    route, name = [], outcome.id
    while name:
        if name not in steps:
            return {}
        route.append(steps.pop(name))
        name = route[-1][1].next_step
    while route[0][1].after in steps:
        route.insert(0, steps.pop(route[0][1].after))
    return {one.id: _line(charge, one) for charge, one in route}


def _line(record: Record, outcome: Outcome) -> Line:
    cells = {name: getattr(outcome, name) for name in _KEPT} | outcome.box
    cells |= asdict(outcome.specified) if outcome.specified else {}
    cells |= {"treatment": record.treatment, "cooling": record.cooling, "family": record.family}
    cells["due"] = outcome.due and to_iso(as_due(wall(outcome.due)))
    return line_from_cells({name: cell for name, cell in cells.items() if cell is not None})
