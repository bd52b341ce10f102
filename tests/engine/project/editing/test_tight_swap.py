from htcp_engine.project.editing.moves import Mover
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.state.project_state import state_of
from htcp_engine.search.warm import load
from tests.makers import START, furnace, line, project, settings


def test_a_swap_that_fits_only_tightly_is_allowed_and_keeps_its_layout():
    load("genetic")
    sides = {"A": (500, 400), "B": (700, 200), "C": (500, 300), "D": (600, 300), "E": (500, 200)}
    others = {"small": (100, 100), "large": (500, 400)}
    lines = [line(name, 10, length_mm=x, width_mm=y, height_mm=100) for name, (x, y) in (sides | others).items()]
    shop = settings(furnace(hearth_mm=(1000, 1000, 1000)))
    before = project(lines, shop, ("F1", dict.fromkeys([*sides, "small"], 1)), ("F1", {"large": 1}))
    verdict = Mover(state_of(before), START).swap([Pick("large", 1, 2)], Pick("small", 1, 1))
    assert verdict.allowed
    assert {spot.id for spot in verdict.project.charges[0].layout} == {*sides, "large"}
    assert not state_of(verdict.project).report.breaches
