from datetime import date, datetime

import pytest

from htcp_engine.text.units import IMPERIAL, METRIC, duration, number, when


def test_figures_read_as_a_planner_writes_them():
    assert [number(value) for value in (1210, 2.5, 100, -0.001)] == ["1,210", "2.5", "100", "0"]
    assert [duration(hours) for hours in (0.25, 2, 2.5, 1.9999)] == ["15 min", "2 h", "2 h 30 min", "2 h"]
    assert [when(date(2027, 1, 4)), when(datetime(2027, 1, 4, 6))] == ["Mon 4 Jan", "Mon 4 Jan 06:00"]


def test_a_temperature_has_no_thousands_mark():
    assert METRIC.band(1020, 1040) == "1020–1040 °C"


def test_a_difference_of_temperature_has_no_offset_in_fahrenheit():
    assert (IMPERIAL.temperature(900), IMPERIAL.text("degrees", 10)) == ("1652 °F", "18 °F")
    assert (IMPERIAL.weight(1000), IMPERIAL.text("length", 50.8)) == ("2,204.6 lb", "2 in")


@pytest.mark.parametrize("measure", IMPERIAL.scales)
def test_what_is_shown_converts_back(measure):
    assert IMPERIAL.stored(measure, IMPERIAL.shown(measure, 123.4)) == pytest.approx(123.4)
