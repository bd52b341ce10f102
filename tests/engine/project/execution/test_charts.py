from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.files.project_file import pack, unpack
from htcp_engine.files.recorder.originals import original_of
from htcp_engine.files.recorder.reading import read_log
from htcp_engine.model.survey import Survey, months_later
from htcp_engine.project.execution.charts import chart_of
from htcp_engine.project.execution.inspection import with_chart
from htcp_engine.project.execution.lifecycle import objections, release
from htcp_engine.project.execution.results import correct, done_as_planned
from htcp_engine.project.reports.awaiting import awaiting_notice
from htcp_engine.project.reports.chart_findings import chart_notes, survey_text
from htcp_engine.project.reports.todo import surveys_due
from tests.charts import csv_text, cycle, finished
from tests.makers import START
from tests.week import harden_and_temper

PROJECT = finished()
RECORD = PROJECT.history[0]
MINUTES = np.arange(541)


def chart(values, minutes=MINUTES, record=RECORD, **options):
    path, content = Path("run.csv"), csv_text(record.charge.start, minutes, Load=values).encode()
    return chart_of(record, PROJECT.settings, read_log({path: content}), [original_of(path, content)], **options)


def changed(first, last, value):
    values = cycle(MINUTES)
    values[first:last] = value
    return values


@pytest.mark.parametrize("seed", range(8))
def test_noise_fails_nothing_in_a_charge_that_heats_at_its_very_limit(seed):
    assert chart(cycle(MINUTES, noise=1.5, seed=seed)).findings[0].judgements == ("kept",) * 3


@pytest.mark.parametrize(
    ("values", "judgements"),
    [
        (cycle(MINUTES, rate=106), ("kept", "kept", "not_kept")),
        (cycle(MINUTES, rate=90), ("not_kept", "kept", "kept")),
        (cycle(MINUTES, rate=50), ("not_kept", "not_kept", "kept")),
        (changed(400, 402, 640), ("not_kept", "not_kept", "kept")),
        (changed(400, 402, 600), ("not_kept", "not_kept", "kept")),
        (changed(100, 101, 500), ("kept", "kept", "kept")),
        (changed(400, 402, np.nan), ("not_judged", "not_judged", "kept")),
        (changed(100, 140, np.nan), ("kept", "kept", "not_judged")),
        (changed(0, 541, np.nan), ("not_judged",) * 3),
    ],
)
def test_each_limit_is_kept_or_not_or_cannot_be_judged(values, judgements):
    assert chart(values).findings[0].judgements == judgements


def test_a_soak_may_be_too_long():
    outcome = RECORD.outcomes[0]
    record = replace(RECORD, outcomes=(replace(outcome, specified=replace(outcome.specified, hold_max_h=4)),))
    assert [chart(cycle(MINUTES, rate), record=record).findings[0].soak for rate in (100, 200)] == ["kept", "not_kept"]


def test_a_long_log_is_cut_to_the_charge_and_thinned_with_its_spike():
    minutes = np.arange(-600, 1200, 0.25)
    values = np.where((minutes < 0) | (minutes > 540), 1000, cycle(minutes, noise=2))
    values[minutes == 400] = 700
    made = chart(values, minutes)
    points = made.curves[0].points
    assert (points[0][0], points[-1][0], made.findings[0].peak_c) == (0, 540 * 60, 700)
    assert len(points) <= 120 and (400 * 60, 700) in points
    assert made.planned == ((0, 20), (6 * 3600, 620), (9 * 3600, 620))
    assert (made.covered, made.gaps) == (None, ())


def test_a_log_that_falls_short_says_so_and_one_that_misses_the_charge_is_refused():
    made = chart(cycle(MINUTES[:450]), MINUTES[:450])
    assert made.findings[0].judgements == ("not_judged", "not_judged", "kept")
    assert "does not cover the whole charge" in chart_notes(replace(RECORD, recording=made))[0]
    with pytest.raises(InputError, match="no readings from"):
        chart(cycle(MINUTES), MINUTES + 600)
    assert chart(cycle(MINUTES), MINUTES + 600, shift_s=-36_000).findings[0].judgements == ("kept",) * 3


def test_a_chart_is_saved_and_taking_it_off_needs_a_reason_and_leaves_a_trace():
    zoned = replace(PROJECT.settings, planning=replace(PROJECT.settings.planning, time_zone="Europe/Berlin"))
    attached = correct(PROJECT, replace(RECORD, recording=chart(cycle(MINUTES))), "AB", START)
    attached = replace(attached, settings=zoned)
    assert unpack(pack(attached), Path("a.htcp")) == attached
    bare = replace(attached.history[0], recording=None)
    with pytest.raises(InputError, match="reason"):
        correct(attached, bare, "AB", START)
    (change,) = correct(attached, bare, "AB", START, "Wrong furnace").history[0].corrections[-1].changes
    assert change.old.startswith("run.csv (") and change.new == ""


def surveyed(project, day):
    furnaces = (
        replace(project.settings.furnaces[0], survey_date=day, survey_valid_months=6),
        *project.settings.furnaces[1:],
    )
    return replace(project, settings=replace(project.settings, furnaces=furnaces))


def test_the_planner_is_warned_two_weeks_before_a_survey_lapses():
    project = surveyed(harden_and_temper(), date(2026, 8, 31))
    assert months_later(date(2026, 8, 31), 6) == date(2027, 2, 28)

    def said(*day):
        return [todo.message.id for todo in surveys_due(project, datetime(2027, *day))]

    assert [said(2, 13), said(2, 14), said(2, 28), said(3, 1)] == [[], *[["survey.lapses"]] * 2, ["survey.lapsed"]]


def test_a_release_after_the_survey_is_doubted_and_the_record_keeps_the_survey_of_its_time():
    assert not objections(surveyed(harden_and_temper(), date(2026, 12, 1)), [1]).doubts
    project = surveyed(harden_and_temper(), date(2026, 3, 1))
    assert [doubt.id for doubt in objections(project, [1]).doubts] == ["release.survey"]
    released = release(project, [1], overrule=True)
    afterwards = done_as_planned(surveyed(released, START.date() + timedelta(days=3)), [1]).history[0]
    assert survey_text(afterwards) == "1 Mar 2026, lapsed after 1 Sep 2026"
    in_time = done_as_planned(surveyed(released, date(2027, 1, 1)), [1]).history[0]
    assert in_time.charge.survey == Survey(date(2027, 1, 1), date(2027, 7, 1))


def test_a_chart_that_was_not_kept_holds_the_pieces_up_until_a_concession_or_a_better_chart():
    def pieces(project):
        return project.history[0].outcomes[0].passed, project.history[0].outcomes[0].awaiting

    held = correct(PROJECT, with_chart(RECORD, chart(cycle(MINUTES, rate=90))), "AB", START)
    record = held.history[0]
    assert (pieces(held), awaiting_notice(held.history).id) == ((0, 1), "todo.test_failed")
    passed = replace(record.outcomes[0], passed=1, awaiting=0)
    with pytest.raises(InputError, match="chart shows that a limit was not kept"):
        correct(held, replace(record, outcomes=(passed,)), "AB", START)
    granted = replace(record, outcomes=(replace(passed, concession="C-1, J. Doe"),))
    assert pieces(correct(held, granted, "AB", START)) == (1, 0)
    assert pieces(correct(held, with_chart(record, chart(cycle(MINUTES))), "AB", START, "Wrong file")) == (1, 0)


def test_a_band_that_was_assumed_holds_nothing_up():
    (outcome,) = RECORD.outcomes
    loose = replace(outcome.specified, temperature_min_c=None, temperature_max_c=None)
    record = replace(RECORD, outcomes=(replace(outcome, specified=loose),))
    record = with_chart(record, chart(cycle(MINUTES, rate=50), record=record))
    assert (record.recording.findings[0].soak, record.awaiting) == ("not_kept", 0)
