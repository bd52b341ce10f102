"""An order of six pieces to harden and temper, in a shop whose stress relief serves any grade."""

from msgspec.structs import replace

from htcp_engine.model.row import Row
from htcp_engine.model.settings import Recipe
from htcp_engine.project.execution.inspection import with_readings
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import as_planned, record_results
from htcp_engine.project.orders.amend import with_charges, with_rows
from htcp_engine.project.state.project_state import state_of
from tests.makers import plan, project, settings

HARDEN = {"treatment": "harden", "family": "alloy", "temperature_c": 860, "cooling": "oil", "heating_max_c_per_h": 50}
TEMPER = {"treatment": "temper", "family": "alloy", "temperature_c": 590, "cooling": "air", "hardness": "269-321"}
RELIEF = {"treatment": "stress relief", "temperature_c": 550, "cooling": "furnace", "heating_max_c_per_h": 100}
SHOP = settings(recipes=(Recipe("4140", (HARDEN, TEMPER)), Recipe("SR", (RELIEF,), any_grade=True)))
ORDER = {"id": "W1", "grade": "4140", "quantity": 6, "weight_kg": 100, "section_mm": 80, "heat_no": "H7"}
ORDER["due"] = "2027-01-20"


def ordered():
    return with_rows(project([], SHOP), [Row(ORDER, imported=True)])


def treated(made, name, pieces, retreat=0, scrapped=0):
    made = release(with_charges(made, plan(state_of(made).problem, ("F1", {name: pieces}))), [1], overrule=True)
    record = with_readings(as_planned(made, 1), {name: "290 HB"})
    outcome = replace(record.outcomes[0], passed=pieces - retreat - scrapped, retreat=retreat, scrapped=scrapped)
    return record_results(made, replace(record, outcomes=(outcome,)))


def finished(scrapped=0):
    return treated(treated(ordered(), "W1/1", 6), "W1/2", 6, scrapped=scrapped)
