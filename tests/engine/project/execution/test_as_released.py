"""A record says what its charge ran by, whatever is done to the orders and the furnaces afterwards."""

from pathlib import Path

import pytest
from msgspec.structs import replace

from htcp_engine.files.project_file import pack, unpack
from htcp_engine.model.record import BarResult
from htcp_engine.project.execution.inspection import with_readings
from htcp_engine.project.execution.intake import take_in
from htcp_engine.project.execution.lifecycle import mark_printed, mark_started
from htcp_engine.project.execution.results import correct, done_as_planned
from htcp_engine.project.orders.amend import with_rows, with_settings
from htcp_engine.project.reports.treatment_record import of_order, treatment_record
from htcp_engine.project.state.revisions import carry_over
from tests.makers import START
from tests.reports import LATER, arrived, report
from tests.tested import out, released

HARDENED = done_as_planned(released(), [1])
REVISED = {"hardness": "241-286 HB", "hold_h": 5, "procedure_revision": "D", "customer_order": "PO 9"}


def edited(made, name="GEAR-T", **cells):
    rows = [replace(row, cells=row.cells | cells) if row.id == name else row for row in made.rows]
    return unpack(pack(carry_over(with_rows(made, rows), made)), Path())


def asked(made):
    record = done_as_planned(made, [2]).history[-1]
    gear = record.outcomes[0]
    return gear.limits, gear.specified.procedure_revision, gear.customer_order, record.hold_h, len(gear.changed)


def last_step(made, order):
    (record,) = treatment_record(made, of_order(made.history, order))
    return record.steps[-1]


def test_an_order_that_changes_after_the_release_is_recorded_as_released_and_says_so():
    made = edited(HARDENED, **REVISED)
    assert asked(made) == ("269-321 HB", "C", "PO 5521", 3, 4)
    made = carry_over(done_as_planned(made, [2]), made)
    (said,) = last_step(made, made.history[-1].outcomes[0].order).deviations
    assert "3 h → 5 h" in said and "269-321 HB → 241-286 HB" in said
    assert made.released == {}


def test_a_revised_sheet_counts_if_the_floor_has_it_before_the_charge_goes_in():
    made = edited(HARDENED, **REVISED)
    went_in = take_in(made, arrived(report(made, "in", 2)))
    assert asked(mark_printed(made, [2], START)) == asked(went_in) == ("241-286 HB", "D", "PO 9", 5, 0)
    running = edited(mark_started(HARDENED, 2, HARDENED.charges[0].loaded), **REVISED)
    assert asked(mark_printed(running, [2], START)) == asked(mark_printed(made, [2], LATER)) == asked(made)


def test_limits_that_were_missing_at_the_release_are_still_tested():
    ring = done_as_planned(edited(HARDENED, "RING-T", hardness="max 200 HB"), [2]).history[-1].outcomes[2]
    assert (ring.limits, ring.awaiting, ring.changed) == ("max 200 HB", 4, ())


@pytest.mark.parametrize(("names", "shown"), [(("Old", "Car"), "F1 (now Car)"), (("Car", "F1"), "· F1")])
def test_a_record_keeps_the_name_that_its_furnace_had(names, shown):
    made = out()
    for name in names:
        (furnace,) = made.settings.furnaces
        shop = replace(made.settings, furnaces=(replace(furnace, name=name),))
        made = with_settings(made, shop, {furnace.name: name})
    assert last_step(made, made.history[-1].outcomes[0].order).title.endswith(shown)


def test_the_record_says_that_a_heat_has_no_test_bars_in_its_charge_and_where_some_failed():
    def bars(made):
        step = last_step(made, made.history[-1].outcomes[1].order)
        return [row.actual for row in step.rows if row.what.startswith("Test bars")], step.deviations

    made = out()
    assert bars(made) == ([], [])
    failed = replace(made.history[0], bars=(BarResult(heat_no="5522", passed=False),))
    assert bars(correct(made, with_readings(failed, {"PUMP-H": "40 HRC"}), "AB", START)) == (
        ["none recorded with this charge"] * 2,
        ["The test bars of heat 5522 that went with charge 1 failed."],
    )
