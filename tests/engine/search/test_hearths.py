"""Every method packs while it plans."""

import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Spot
from htcp_engine.model.settings import Cost
from htcp_engine.rules.box import zone_of
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.laying_out import item_of, pack_in_python, spots_of
from htcp_engine.rules.layout import by_tier, layout_fault
from htcp_engine.search.packer import QUICK
from htcp_engine.search.solve import solve
from tests.makers import furnace, line, plan, problem, settings
from tests.problems import Dice, random_problem

METHODS = "hybrid", "iga", "ga"


def on_hearth(sizes, **keys):
    lines = [
        line(f"L{n}", 10, length_mm=length, width_mm=width, height_mm=100, days=1)
        for n, (length, width) in enumerate(sizes)
    ]
    return problem(lines, settings(furnace("F1", 1000, hearth_mm=(1000, 1000, 100), **keys), cost=Cost(waiting=500)))


def cut_up(seed, hearths):
    """Each hearth is cut into four boxes."""
    dice = Dice(seed)
    for _ in range(hearths):
        x, y, other_y = (dice.randrange(200, 800, 10) for _ in range(3))
        yield from ((x, y), (1000 - y, x), (1000 - x, other_y), (1000 - other_y, 1000 - x))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(25))
def test_every_charge_on_a_hearth_carries_a_true_layout_that_can_be_found_again(seed, method):
    asked = random_problem(seed, most_lines=20, through=False, hearth=True)
    report = solve(asked, method, iterations=20, threads=1).report
    assert report.breaches == ()
    for charge, load in zip(report.charges, report.loads, strict=True):
        assert bool(charge.layout) == bool(load.furnace.hearth_mm)
        assert layout_fault(load.furnace, load.contents, charge.layout) is None
        weights = [round(sum(box.kg for box in tier), 3) for tier in by_tier(load.boxes).values()]
        assert weights == sorted(weights, reverse=True) or any(spec.line.floor_only for spec, _ in load.contents)
    bare = [replace(charge, layout=(), state="pinned") for charge in report.charges]
    assert solve(asked, "iga", iterations=1, threads=1, keep=bare).report.breaches == ()


@pytest.mark.parametrize("method", METHODS)
def test_a_charge_that_covers_the_hearth_runs_though_it_is_light(method):
    solution = solve(on_hearth([(500, 500)] * 5, min_load_kg=900), method, iterations=20, threads=1)
    assert [len(charge.layout) for charge in solution.charges] == [4]


@pytest.mark.parametrize("seed", range(3))
def test_the_hybrid_puts_together_what_was_cut_up(seed):
    solution = solve(on_hearth(cut_up(seed, 3)), iterations=600, threads=1)
    assert len(solution.charges) == 3 and not solution.report.waiting


def test_planning_again_leaves_a_drafts_boxes_where_they_lie():
    asked = on_hearth([(400, 400), (200, 1000)])
    (draft,) = plan(asked, ("F1", {"L0": 1}))
    draft = replace(draft, layout=(Spot("L0", 1, 0, 300, 300),), key=7)
    (charge,) = solve(asked, iterations=50, threads=1, start_from=[draft], steady=True).charges
    assert len(charge.layout) == 2 and draft.layout[0] in charge.layout


def test_the_exact_method_declines():
    with pytest.raises(InputError, match="a hearth"):
        solve(on_hearth([(400, 400)]), "exact", iterations=1)


@pytest.mark.parametrize("seed", range(20))
def test_the_packer_gives_one_answer_compiled_or_not_and_in_any_order(seed):
    """The annealer stores no layouts, and relies on this."""
    evaluator = Evaluator(on_hearth([(100, 150), (120, 90), *cut_up(seed, 1)][:-1]))
    hearth, specs = evaluator.furnaces["F1"], list(evaluator.specs.values())

    def layout(packer, specs):
        blocks = packer(zone_of(hearth), [figure for spec in specs for figure in item_of(hearth, spec, 1)], [])
        return set(spots_of(hearth, specs, blocks))

    assert layout(pack_in_python, specs) == layout(QUICK, specs) == layout(QUICK, specs[::-1])
