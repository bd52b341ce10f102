"""Small made-up values for tests. The plan starts on a Monday at 06:00."""

from datetime import datetime

from msgspec.structs import replace

from htcp_engine.model.charge import Pieces
from htcp_engine.model.line import Line, cells_of
from htcp_engine.model.problem import Problem
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Furnace, Planning, Settings
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.schedule import charge_at, first_slot, in_running_order

START = datetime(2027, 1, 4, 6)


def line(id, weight_kg=1000, temperature_c=900, cooling="air", **columns):
    return Line(id=id, weight_kg=weight_kg, temperature_c=temperature_c, cooling=cooling, **columns)


def furnace(name="F1", capacity_kg=5000, **keys):
    return Furnace(name=name, capacity_kg=capacity_kg, **keys)


def settings(*furnaces, **keys):
    """Takes the keys of [planning] beside the other tables."""
    planning = {key: keys.pop(key) for key in Planning.__struct_fields__ if key in keys}
    planning = Planning(**{"max_spread_c": 100, "start": START} | planning)
    return Settings(planning=planning, furnaces=furnaces or (furnace(),), **keys)


def problem(lines, shop=None, **keys):
    return Problem(tuple(lines), shop or settings(), START, **keys)


def plan(problem, *loads):
    """Each load is a furnace's name and {id: pieces}. It runs as early as it can, and has its position + 1 as key."""
    evaluator, charges = Evaluator(problem), []
    for key, (name, pieces) in enumerate(loads, 1):
        load = evaluator.load(name, tuple(Pieces(*part) for part in pieces.items()))
        before = {spec.line.after: spec.gap_min for spec, _ in load.contents}
        ends = [c.end + before[part.id] for c in charges for part in c.pieces if part.id in before]
        times = first_slot(evaluator, charges, load, max(ends, default=None))
        charges.append(replace(charge_at(load, times), key=key))
    return in_running_order(charges)


def project(lines, shop=None, *loads):
    shop = shop or settings()
    rows = tuple(Row(cells_of(one)) for one in lines)
    return Project(settings=shop, start=START, rows=rows, charges=plan(problem(lines, shop), *loads))
