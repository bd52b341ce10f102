from math import inf

import pytest

from htcp_engine.model.hardness import findings, read_limits, read_readings


@pytest.mark.parametrize(
    ("text", "limits"),
    [
        ("269-321 HB", [(269, 321, "HB")]),
        ("269 – 321 BHN", [(269, 321, "HB")]),
        ("HBW 269～321", [(269, 321, "HB")]),
        ("269 HB - 321 HB", [(269, 321, "HB")]),
        ("HB269-HB321", [(269, 321, "HB")]),
        ("269 bis 321 HBW 10/3000", [(269, 321, "HB")]),
        ("min 269, max 321 HB30", [(269, 321, "HB")]),
        ("295 ± 26 HB", [(269, 321, "HB")]),
        ("max. 22,5 HRC", [(0, 22.5, "HRC")]),
        ("22 HRC max", [(0, 22, "HRC")]),
        ("HRC 30-35", [(30, 35, "HRC")]),
        ("不大于225HB", [(0, 225, "HB")]),
        ("mind. 600 HV30", [(600, inf, "HV")]),
        ("≥600", [(600, inf, "")]),
        ("max 22 HRC / 237 HB", [(0, 22, "HRC"), (0, 237, "HB")]),
        ("22 HRC (237 HBW) max", [(0, 22, "HRC"), (0, 237, "HB")]),
        ("300 HB", []),
        ("321-269 HB", []),
        ("see drawing 4711", []),
        ("as drawing 47-110", []),
    ],
)
def test_limits_are_read_as_people_write_them_or_not_at_all(text, limits):
    assert list(read_limits(text)) == limits


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("285,290 HB", [(285, "HB"), (290, "HB")]),
        ("21,5; 22 hrc", [(21.5, "HRC"), (22, "HRC")]),
        ("HRC 30", [(30, "HRC")]),
        ("290 HB, 30 HRC", [(290, "HB"), (30, "HRC")]),
        ("290 HB 30 HRC", [(290, "HB"), (30, "HRC")]),
        ("290 HB, 180 HB", [(290, "HB"), (180, "HB")]),
        ("290 HB, 180", [(290, "HB"), (180, "HB")]),
        ("ok", []),
    ],
)
def test_every_reading_counts(text, readings):
    assert list(read_readings(text)) == readings


@pytest.mark.parametrize(
    ("limits", "readings", "found"),
    [
        ("269-321 HB", "269, 321, 322 HBW", ["within", "within", "outside"]),
        ("269-321 HB", "300 HV", ["other scale"]),
        ("269-321 HB", "300", ["other scale"]),
        ("225 max", "200 HB", ["within"]),
        ("225 max", "45 HRC", ["other scale"]),
        ("max 22 HRC / 237 HB", "230 HB", ["within"]),
    ],
)
def test_no_scale_is_converted_or_assumed(limits, readings, found):
    assert findings(limits, readings) == found
