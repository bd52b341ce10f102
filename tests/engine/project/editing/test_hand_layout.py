import pytest
from msgspec.structs import replace

from htcp_engine.files.project_file import read_project, write_project
from htcp_engine.model.charge import Spot
from htcp_engine.model.line import cells_of
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Cost
from htcp_engine.project.editing.advice import place, top_up
from htcp_engine.project.editing.hand_layout import lay_out_again, move_boxes
from htcp_engine.project.editing.moves import Mover, NewCharge
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.orders.amend import with_rows, with_settings
from htcp_engine.project.planning.replan import plan_again
from htcp_engine.project.planning.request import new_project
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.revisions import carry_over
from tests.makers import START, furnace, line, settings

SIZES = {"A": (600, 1), "B": (300, 9), "C": (1400, 1), "D": (2100, 1)}  # length and pieces
MIDDLE = Spot("A", 1, 0, 700, 0)


def mover(project):
    return Mover(state_of(project), START)


def edited(project, name, **cells):
    rows = [Row(row.cells | cells) if row.id == name else row for row in project.rows]
    return carry_over(with_rows(project, rows, {name: cells["id"]} if "id" in cells else None), project)


@pytest.fixture
def project():
    """One charge, with A put in the middle of the hearth by hand."""
    lines = (
        line(name, weight_kg=100, quantity=n, length_mm=length, width_mm=1000, height_mm=500, days=1)
        for name, (length, n) in SIZES.items()
    )
    empty = new_project(settings(furnace("F1", 5000, hearth_mm=(2000, 1000, 800)), cost=Cost(waiting=100)), START)
    begun = mover(replace(empty, rows=tuple(Row(cells_of(one)) for one in lines)))
    return move_boxes(state_of(begun.move([Pick("A", 1)], NewCharge("F1")).made()), 1, {0: (0, 700, 0, False)}).made()


def test_a_box_is_moved_only_to_where_it_can_lie(project):
    (charge,) = project.charges
    assert (charge.layout, charge.laid_by_hand, charge.state) == ((MIDDLE,), True, "pinned")
    state = state_of(project)
    assert move_boxes(state, 1, {0: (0, 1500, 0, False)}).refusal.id == "layout.outside"
    assert move_boxes(state, 1, {0: (1, 700, 0, False)}).refusal.id == "layout.tiers"
    assert move_boxes(state, 1, {0: (0, 0, 400, True)}).allowed
    again = lay_out_again(state, 1).charge
    assert not again.laid_by_hand and again.layout[0].x_mm == 0


def test_others_go_round_a_layout_by_hand(project):
    found = place(mover(project), [Pick("B", 9)], 1)
    assert "does not fit the hearth" in found.verdict.refusal.text and found.fitting == 4
    for verdict in (found.part, top_up(state_of(project), START, 1)):
        assert verdict.charge.laid_by_hand and MIDDLE in verdict.charge.layout and len(verdict.charge.layout) == 5


def test_a_move_says_when_it_costs_the_layout_by_hand(project):
    verdict = mover(project).move([Pick("C", 1)], 1)
    assert "move.relaid" in [flag.message.id for flag in verdict.flags] and not verdict.charge.laid_by_hand


def test_it_lasts_through_renaming_saving_and_planning_again(project, tmp_path):
    write_project(tmp_path / "shop.htcp", edited(project, "A", id="Z"))
    planned = plan_again(read_project(tmp_path / "shop.htcp"), START, method="iga", iterations=5).project
    assert planned.charges[0].layout == (replace(MIDDLE, id="Z"),) and planned.charges[0].laid_by_hand
    assert len(planned.charges) > 1 and all(charge.layout for charge in planned.charges)
    assert "fits no furnace" in state_of(planned).reasons["D"].text


def test_a_slip_in_a_size_is_flagged_and_mending_it_brings_the_layout_back(project):
    slipped = edited(project, "A", length_mm=6000)
    assert [breach.kind for breach in state_of(slipped).report.breaches] == ["fit"]
    assert edited(slipped, "A", length_mm=600).charges == project.charges


def test_a_released_layout_changes_only_with_a_new_revision(project):
    released = release(project, [1])
    assert edited(released, "B", length_mm=310).charges == released.charges
    verdict = move_boxes(state_of(released), 1, {0: (0, 0, 0, False)})
    shorter = replace(released.settings, furnaces=(furnace("F1", 5000, hearth_mm=(1200, 1000, 800)),))
    assert verdict.released == ("Charge 1",)
    for changed in (verdict.made(), with_settings(released, shorter), edited(released, "A", length_mm=1500)):
        (charge,) = carry_over(changed, released).charges
        assert charge.layout[0].x_mm == 0 and charge.revision == released.charges[0].revision + 1
