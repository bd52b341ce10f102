"""A furnace's real heating rate and turn-round, from made-up records in which both are known."""

from datetime import timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.model.chart import Chart, Finding
from htcp_engine.model.record import Specified
from htcp_engine.project.execution import lifecycle, results
from htcp_engine.project.learning.times import times
from tests.made_up_years import HOUR, timed_history
from tests.makers import furnace, line, project, settings


def found(history, **keys):
    shop = settings(furnace(**{"heating_c_per_h": 150, "handling_h": 0.25} | keys))
    return times(replace(project([], shop), history=tuple(history)))


@pytest.mark.parametrize("noted", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_outliers_and_idle_time_do_not_move_the_figures(seed, noted):
    heating, handling = found(timed_history(seed, noted=noted))
    assert (heating.proposed, heating.noted) == (pytest.approx(110, rel=0.03), noted)
    assert handling.proposed == pytest.approx(0.75, abs=0.11)


def test_settings_that_are_right_are_left_alone():
    assert [one.proposed for one in found(timed_history(1), heating_c_per_h=112, handling_h=0.75)] == [None, None]


def test_handling_after_the_recorded_start_is_not_taken_for_slow_heating():
    heating, handling = found(timed_history(1, 100, turn_round_h=0, start_early_h=1.5))
    assert (heating.proposed, handling.proposed) == (pytest.approx(110, rel=0.05), pytest.approx(1.5, abs=0.25))


def test_heat_that_the_furnace_kept_is_not_taken_for_fast_heating():
    history = timed_history(1, 2)
    first, second = (one.charge for one in history)
    left = first.set_point_c - 50 * (second.start - first.end) / HOUR
    rises = [rise for rise, _ in found(history, heat_kept=0.3, idle_cooling_c_per_h=50)[0].points]
    assert rises == pytest.approx([first.set_point_c - 20, second.set_point_c - 20 - 0.3 * (left - 20)])


def test_where_no_turn_round_can_be_proposed_the_rate_makes_up_for_it():
    history = timed_history(1, 200, start_early_h=1.5)[::2]
    heating, handling = found(history)
    assert (handling.measured, heating.before_heating_h) == (None, 0.25)
    assert heating.proposed < 100


def test_charges_done_as_planned_are_no_evidence_even_after_a_late_start():
    shop = settings(furnace(heating_c_per_h=150, handling_h=0.25))
    made = project([line("A", quantity=10)], shop, *[("F1", {"A": 1})] * 10)
    made = lifecycle.mark_started(lifecycle.release(made, range(1, 11)), 1, made.charges[0].loaded + HOUR)
    made = results.done_as_planned(made, range(1, 11))
    assert len(made.history) == 10
    assert [(one.points, one.measured, one.proposed) for one in times(made)] == [((), None, None)] * 2


def test_times_in_and_out_that_htcp_filled_in_show_no_turn_round():
    heating, handling = found(timed_history(1, turn_round_h=0, idle=0))
    assert (heating.proposed, handling.points) == (pytest.approx(110, rel=0.05), ())


@pytest.mark.parametrize("start_early_h", [0, 1])
def test_a_right_rate_is_left_alone_whether_the_start_is_noted_before_loading_or_after(start_early_h):
    history = [one for one in timed_history(1, 80, start_early_h=start_early_h)[::2] if one.charge.set_point_c == 920]
    heating, _ = found(history, heating_c_per_h=110, handling_h=1)
    assert (heating.measured.value, heating.proposed) == (pytest.approx(110, rel=0.04), None)


def test_seven_charges_are_too_few():
    assert [one.measured for one in found(timed_history(1, 7))] == [None, None]


@pytest.mark.parametrize("limit", [{"heating_max_c_per_h": 80}, {"preheat_c": 400, "preheat_h": 1}])
def test_a_load_that_is_heated_slowly_says_nothing_of_its_furnace(limit):
    asked = Specified(temperature_c=900, hold_h=2, **limit)
    slow = [replace(one, outcomes=(replace(one.outcomes[0], specified=asked),)) for one in timed_history(1)]
    assert found(slow)[0].points == ()


def test_a_gap_that_was_planned_is_no_turn_round():
    def planned_later(charge):
        return replace(charge, planned=tuple(moment + timedelta(hours=charge.number * 20) for moment in charge.planned))

    assert found(replace(one, charge=planned_later(one.charge)) for one in timed_history(1))[1].points == ()


def test_the_chart_is_believed_before_the_operator():
    def charted(record):
        soak = round((record.charge.set_point_c - 20) / 90 * 3600)
        kept = dict.fromkeys(("soak", "band", "heating"), "kept")
        finding = Finding(id=record.outcomes[0].id, low_c=0, high_c=2000, hold_h=2, soak_begin=soak, **kept)
        return replace(record, recording=Chart(originals=(), begin=record.charge.start, seconds=1, findings=(finding,)))

    assert found(map(charted, timed_history(1)))[0].proposed == 90
