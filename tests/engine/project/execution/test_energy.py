"""One hour of handling, two of heating at 300 kW, and two of holding at 100 kW, from 06:00."""

from datetime import time, timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.files.project_file import read_project, write_project
from htcp_engine.model.settings import WEEKDAYS, Period, Tariff
from htcp_engine.project.execution.lifecycle import release, withdraw
from htcp_engine.project.execution.results import as_aborted, as_planned, record_results
from tests.makers import START, furnace, line, project, settings
from tests.records import corrected

HOUR = timedelta(hours=1)


def released():
    oven = furnace(power_kw=300, hold_power_kw=100, handling_h=1, heating_c_per_h=440, tariff="Grid")
    shop = settings(oven, tariffs=(Tariff("Grid", 0.1, (Period(WEEKDAYS, time(9), time(18), 0.3),)),))
    return release(project([line("A", hold_h=2)], shop, ("F1", {"A": 1})), [1])


def out_after(record, hours):
    return replace(record, charge=replace(record.charge, end=START + hours * HOUR))


@pytest.mark.parametrize(
    ("hours", "aborted", "kwh", "money"),
    [(5, False, 800, 120), (7, False, 1000, 180), (4, False, 500, 70), (2, True, 300, 30)],
)
def test_a_record_has_the_kwh_and_the_money_of_its_actual_times(hours, aborted, kwh, money):
    made = released()
    record = out_after(as_planned(made, 1), hours)
    (kept,) = record_results(made, as_aborted(record) if aborted else record).history
    assert (kept.kwh, kept.money) == pytest.approx((kwh, money))


def test_it_keeps_its_price_through_saving_a_new_tariff_and_a_correction(tmp_path):
    made = released()
    done = record_results(made, as_planned(made, 1))
    assert corrected(done, out_after(done.history[0], 7)).history[0].money == pytest.approx(180)
    write_project(tmp_path / "a.htcp", replace(done, settings=replace(done.settings, tariffs=(Tariff("Grid", 9),))))
    later = read_project(tmp_path / "a.htcp")
    assert corrected(later, replace(later.history[0], note="Seen")).history[0].money == pytest.approx(120)
    assert corrected(later, out_after(later.history[0], 7)).history[0].money == pytest.approx(1000 * 0.15)


def test_a_charge_that_was_to_wait_but_ran_at_once_saved_nothing():
    made, night = withdraw(released(), [1]), START + 12 * HOUR
    waiting = replace(made.charges[0], start=night, timer=night, end=night + 5 * HOUR)
    made = release(replace(made, charges=(waiting,)), [1])
    record = as_planned(made, 1)
    assert record_results(made, record).history[0].energy.saved == pytest.approx(120 - 80)
    at_once = replace(record, charge=replace(record.charge, start=START, end=START + 5 * HOUR))
    assert record_results(made, at_once).history[0].energy.saved == 0
    assert withdraw(made, [1]).charges[0].earliest is None
