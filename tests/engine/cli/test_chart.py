import json
from datetime import datetime

import numpy as np
import pytest

from htcp_engine.cli import main
from tests.charts import csv_text, cycle


@pytest.fixture
def chart(tmp_path, capsys):
    minutes, path = np.arange(541), tmp_path / "run.csv"
    broken = np.where(minutes < 500, cycle(minutes), np.nan)
    path.write_text(csv_text(datetime(2027, 1, 4, 20), minutes, A=cycle(minutes), B=broken), encoding="utf-8")

    def run(*options):
        with pytest.raises(SystemExit) as ended:
            main(["chart", str(path), *options])
        return ended.value.code, "".join(capsys.readouterr())

    return run


def test_it_gives_the_soak_of_all_channels_or_of_those_chosen(chart):
    assert json.loads(chart("--low", "610", "--high", "630", "--json")[1]) == {
        "channels": ["A", "B"],
        "soak_start": "2027-01-05T01:54",
        "soak_end": "2027-01-05T04:19",
        "soak_h": 2.417,
        "peak_c": 620,
        "messages": ["B was open or over range from 5 Jan 2027 04:20 to 5 Jan 2027 05:00."],
    }
    assert "Soak      3 h 6 min" in chart("--low", "610", "--high", "630", "--channels", "a")[1]
    none = json.loads(chart("--low", "900", "--high", "930", "--json")[1])
    assert (none["soak_h"], none["soak_start"], none["soak_end"]) == (0, None, None)


def test_wrong_options_are_refused(chart):
    assert chart("--low", "630", "--high", "610")[0] == 2
    refused = chart("--low", "610", "--high", "630", "--channels", "C")
    assert refused == (2, 'There is no temperature "C". There are: A, B.\n')


def test_the_rooms_temperature_counts_and_a_message_says_how_to_leave_it_out(chart, tmp_path):
    minutes = np.arange(541)
    text = csv_text(datetime(2027, 1, 4, 20), minutes, A=cycle(minutes), Ambient=np.full(541, 18.5))
    (tmp_path / "run.csv").write_text(text, encoding="utf-8")
    found = json.loads(chart("--low", "610", "--high", "630", "--json")[1])
    assert (found["channels"], found["soak_h"]) == (["A", "Ambient"], 0)
    assert found["messages"][0].endswith('furnace: Ambient. With --channels "A" the soak is 3 h 6 min.')
