"""From a project's records to first-time results, and from a finding back into the project."""

from msgspec.structs import replace

from htcp_engine.model.project import Project
from htcp_engine.model.record import Specified
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Recipe
from htcp_engine.project.execution import lifecycle, results
from htcp_engine.project.learning.adopting import is_adopted, sheets_revised, with_factor
from htcp_engine.project.learning.defects import defects
from htcp_engine.project.learning.first_time import Result, first_time_results
from htcp_engine.project.learning.wording import left_out
from htcp_engine.project.orders.amend import with_charges, with_rows
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.revisions import carry_over
from tests.makers import START, line, plan, project, settings
from tests.records import record

STEPS = tuple(
    {"treatment": name, "temperature_c": c, "cooling": "air"} for name, c in (("harden", 900), ("temper", 630))
)
ROWS = (
    {"id": "A", "grade": "LCC"},
    {"id": "B", "grade": "LCC"},
    {"id": "own factor", "grade": "LCC", "mismatch_factor": 7},
    {"id": "no recipe", "grade": "lcc", "treatment": "temper", "temperature_c": 640, "cooling": "air"},
    {"id": "other", "grade": "WCB", "treatment": "temper", "temperature_c": 640, "cooling": "air"},
)


def shop():
    """Both steps of A are released."""
    made = Project(settings=settings(recipes=(Recipe("LCC", STEPS, treatment_code="Q+T"),)), start=START)
    made = with_rows(made, [Row(cells | {"weight_kg": 100}) for cells in ROWS])
    made = with_charges(made, plan(state_of(made).problem, ("F1", {"A/1": 1}), ("F1", {"A/2": 1})))
    return carry_over(lifecycle.release(made, [1, 2]), made)


def finding(treatment="temper"):
    rows = [Result(str(n), "", "LCC", treatment, 630, 630 + n % 2 * 20, 50, 1 + n % 2 * 4) for n in range(30)]
    return defects(rows).recipes[0]


def factors(made):
    return {name: one.mismatch_factor for name, one in state_of(made).book.lines.items() if one.mismatch_factor != 1}


def test_a_factor_reaches_its_step_and_the_open_lines_but_no_released_sheet():
    before = shop()
    after = with_factor(before, finding())
    assert factors(after) == {"A/2": 3, "B/2": 3, "no recipe": 3, "own factor/1": 7, "own factor/2": 7}
    assert (is_adopted(finding(), before), is_adopted(finding(), after)) == (False, True)
    assert (after.charges, sheets_revised(before, after)) == (before.charges, [])
    later = with_rows(after, [*after.rows, Row({"id": "new", "grade": "LCC", "weight_kg": 5})])
    assert factors(later).keys() - factors(after).keys() == {"new/2"}


def test_results_that_name_no_treatment_reach_every_step_that_is_still_to_do():
    after = with_factor(results.done_as_planned(shop(), [1]), finding(""))
    assert {name for name, factor in factors(after).items() if factor == 3} == {"A/2", "B/1", "B/2", "no recipe"}


def test_a_record_keeps_its_recipe_when_its_row_is_gone():
    made = replace(results.done_as_planned(shop(), [1, 2]), rows=())
    assert [row[1:] for row in first_time_results(made).rows] == [
        ("F1", "LCC (Q+T)", "harden", 900, 900, 1, 0),
        ("F1", "LCC (Q+T)", "temper", 630, 630, 1, 0),
    ]


def test_only_first_time_results_count_and_the_rest_is_told():
    asked = {"specified": Specified(temperature_c=890, hold_h=2), "grade": "WCB"}
    history = (
        record(START, passed=6, retreat=3, scrapped=1, awaiting=2, **asked),
        record(START, passed=3, retreats="old", **asked),
        record(START, passed=4, aborted=True, **asked),
        record(START, passed=5, grade="WCB"),
    )
    found = first_time_results(replace(project([line("A")]), history=history))
    (recipe,) = defects(found.rows).recipes
    assert (recipe.rate, recipe.tested) == ((2, 15, 4, None), 1)
    assert [text.split()[0] for text in left_out(found)] == ["2", "7", "5"]
