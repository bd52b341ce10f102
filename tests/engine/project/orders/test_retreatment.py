import pytest
from msgspec.structs import replace

from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import as_planned, done_as_planned, record_results
from htcp_engine.project.orders.row_edits import with_cells
from htcp_engine.project.state.project_state import state_of
from tests.makers import plan
from tests.records import corrected
from tests.week import harden_and_temper


def failed(record, step):
    return replace(record, outcomes=(replace(record.outcomes[0], passed=2, retreat=2, again_from=step),))


def recorded(step):
    hardened = done_as_planned(release(harden_and_temper(), [1, 2]), [1])
    return record_results(hardened, failed(as_planned(hardened, 2), step))


@pytest.mark.parametrize(("was", "step", "names"), [("", "H", ("H-R1", "T-R1")), ("H", "", ("T-R1",))])
def test_a_corrected_re_treatment_keeps_its_number_and_what_the_planner_typed(was, step, names):
    before = recorded(was)
    before = with_cells(before, {len(before.rows) - 1: {"note": "20 °C higher"}})
    after = corrected(before, failed(before.history[-1], step))
    assert after.history[-1].outcomes[0].again_as == names
    temper = state_of(after).book.lines["T-R1"]
    assert (temper.note, temper.after, temper.quantity) == ("20 °C higher", "H-R1" if step else "", 2)


def test_a_planned_temper_waits_again_once_a_correction_puts_a_hardening_before_it():
    before = recorded("")
    problem = state_of(before).evaluator.problem
    before = replace(before, charges=plan(problem, (problem.settings.furnaces[-1].name, {"T-R1": 2})))
    after = corrected(before, failed(before.history[-1], "H"))
    assert state_of(after).report.waiting == {"H-R1": 2, "T-R1": 2}
