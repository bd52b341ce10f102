from itertools import combinations

import pytest
from msgspec.structs import replace

from htcp_engine.model.charge import Pieces, Spot
from htcp_engine.model.problem import Problem
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.laying_out import stays
from htcp_engine.rules.layout import layout_fault
from htcp_engine.rules.room import Room
from tests.makers import START, furnace, line, settings
from tests.problems import Dice, random_problem


def box(name, length, width, height=300, **keys):
    return line(name, **{"weight_kg": 100, "length_mm": length, "width_mm": width, "height_mm": height} | keys)


def load_of(*lines, layout=(), others=(), **keys):
    shop = settings(furnace("F1", 5000, **{"hearth_mm": (2000, 1000, 800)} | keys), *others)
    pieces = tuple(Pieces(one.id, one.quantity) for one in lines)
    return Evaluator(Problem(lines, shop, START)).load("F1", pieces, None, layout)


def is_loadable(load):
    """Rule 12 once more, box against box."""
    gap, zone, boxes = load.furnace.clearance_mm, load.furnace.hearth_mm, load.boxes
    spans = [(b.spot.tier, b.spot.x_mm, b.spot.x_mm + b.sides[0], b.spot.y_mm, b.spot.y_mm + b.sides[1]) for b in boxes]
    tiers = [[b for b in boxes if b.spot.tier == tier] for tier in range(1 + max(span[0] for span in spans))]
    return (
        all(min(x, y) >= 0 and x2 <= zone[0] + 1e-6 and y2 <= zone[1] + 1e-6 for _, x, x2, y, y2 in spans)
        and all(
            a[0] != b[0] or max(a[1] - b[2], b[1] - a[2], a[3] - b[4], b[3] - a[4]) >= gap - 1e-6
            for a, b in combinations(spans, 2)
        )
        and all(tiers)
        and len(tiers) <= load.furnace.tiers
        and sum(max(b.sides[2] for b in tier) + gap for tier in tiers) - gap <= zone[2] + 1e-6
        and all(sum(b.kg for b in tier) <= (load.furnace.tier_max_kg or 1e9) + 1e-6 for tier in tiers[1:])
        and not any(b.spec.line.floor_only for tier in tiers[1:] for b in tier)
        and all(b.spot.quantity <= b.spec.line.per_basket for b in boxes)
        and all(sum(b.spot.quantity for b in boxes if b.spec is spec) == n for spec, n in load.contents)
    )


@pytest.mark.parametrize(
    ("one", "keys", "most"),
    [
        (box("A", 500, 500), {}, 8),
        (box("A", 500, 500), {"clearance_mm": 1}, 3),
        (box("A", 425, 450), {"clearance_mm": 100}, 8),
        (box("A", 900, 1900), {}, 1),
        (box("A", 1000, 1000, 400), {"tiers": 3}, 4),
        (box("A", 900, 1000, 400), {"tiers": 3, "clearance_mm": 1}, 2),
        (box("A", 1000, 1000, 100), {"tiers": 3, "tier_max_kg": 199}, 4),
        (box("A", 1000, 1000, 100, floor_only=True), {"tiers": 3}, 2),
        (box("A", 1000, 1000, per_basket=7), {}, 14),
        (box("A", 25.4 * 3, 25.4 * 7, weight_kg=1), {"hearth_mm": (25.4 * 21, 25.4 * 21, 300)}, 21),
    ],
)
def test_so_many_fit_and_no_more(one, keys, most):
    full = load_of(replace(one, quantity=most), **keys)
    assert not full.breaches and is_loadable(full)
    assert Room.of(full.furnace, "air").holds(full.contents[0][0]) == most
    assert full.room.holds(full.contents[0][0]) == 0
    (breach,) = load_of(replace(one, quantity=most + 1), **keys).breaches
    assert "does not fit the hearth" in breach.text


def test_a_casting_that_is_too_large_is_told_with_the_sizes():
    large = box("A", 2100, 700)
    (breach,) = load_of(large, others=[furnace("F2", 5000)]).breaches
    assert breach.text == "A, 2,100 × 700 × 300 mm, does not fit the hearth of F1, 2,000 × 1,000 × 800 mm."
    assert "fits no furnace" in load_of(large).breaches[0].text


@pytest.mark.parametrize(
    ("keys", "sides"),
    [({"weight_kg": 187.5}, (500, 500, 500)), ({"weight_kg": 1, "volume_m3": 0.5, "per_basket": 4}, (1260, 1000, 800))],
)
def test_a_line_with_no_sizes_has_an_assumed_cube_that_is_cut_to_the_zone(keys, sides):
    (placed,) = load_of(line("A", **keys)).boxes
    assert placed.assumed and placed.sides == sides


def test_a_charge_that_covers_the_hearth_is_not_light():
    assert not load_of(box("A", 1400, 1000), min_load_kg=3000).breaches
    light = load_of(box("A", 1399, 1000), min_load_kg=3000)
    assert light.light and [breach.kind for breach in light.breaches] == ["light"]


@pytest.mark.parametrize(
    ("second", "fault"),
    [
        (Spot("B", 1, 0, 550, 0), None),
        (Spot("B", 1, 1, 0, 0, turned=True), None),
        (Spot("B", 1, 0, 549, 0), "layout.close"),
        (Spot("B", 1, 0, 400, 0), "layout.overlap"),
        (Spot("B", 1, 0, 600, 500, turned=True), "layout.outside"),
        (Spot("B", 1, 2, 0, 0), "layout.empty_tier"),
        (Spot("B", 1, 3, 0, 0), "layout.tiers"),
        (Spot("A", 1, 0, 600, 0), "layout.other_pieces"),
    ],
)
def test_a_true_layout_is_kept_and_a_false_one_mended(second, fault):
    layout = Spot("A", 1, 0, 0, 0), second
    load = load_of(box("A", 500, 500), box("B", 600, 300), layout=layout, clearance_mm=50, tiers=3)
    found = layout_fault(load.furnace, load.contents, layout)
    assert (found and found.id) == fault
    assert (load.layout == layout) == (fault is None) and is_loadable(load) and layout[0] in load.layout


def test_new_boxes_go_round_the_old_where_they_can_and_all_move_where_they_cannot():
    middle = (Spot("A", 1, 0, 700, 0),)
    assert stays(middle, load_of(box("A", 600, 1000), box("B", 700, 1000, quantity=2), layout=middle).layout)
    moved = load_of(box("A", 600, 1000), box("B", 1400, 1000), layout=middle)
    assert is_loadable(moved) and not stays(middle, moved.layout)


@pytest.mark.parametrize("seed", range(60))
def test_every_layout_is_loadable_and_stays_so_as_lines_come_and_go(seed):
    evaluator, dice = Evaluator(random_problem(seed, most_lines=20, hearth=True)), Dice(seed)
    for hearth in (one for one in evaluator.settings.furnaces if one.hearth_mm):
        held, layout = {}, ()
        for spec in dice.choices(list(evaluator.specs.values()), k=20):
            wanted = {name: n for name, n in (held | {spec.line.id: dice.randint(0, 6)}).items() if n}
            load = evaluator.load(hearth.name, tuple(Pieces(*part) for part in wanted.items()), None, layout)
            if wanted.get(spec.line.id, 0) <= held.get(spec.line.id, 0):
                assert stays(layout, load.layout) and bool(load.layout) == bool(wanted)
            assert any(breach.kind == "fit" for breach in load.breaches) == bool(wanted and not load.layout)
            if load.layout or not wanted:
                assert not wanted or (is_loadable(load) and 0 < load.floor_fill <= 1 + 1e-9)
                held, layout = wanted, load.layout
