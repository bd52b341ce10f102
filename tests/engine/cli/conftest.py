import json
from typing import NamedTuple

import pytest

from htcp_engine.cli import main

ORDERS = """id,quantity,weight_kg,temperature_c,cooling,due,keep_together
00417,4,1000,900,air,2027-01-06,yes
B,1,900,910,air,2027-01-05T14:30,
C,3,1500,1000,oil,2027-01-08,
HEAVY,1,9000,900,air,,
"""
NO_SECTIONS = "The file gives no sections: a thick casting is held no longer than a thin one.\n"
SETTINGS = """[planning]
start = 2027-01-04T06:00:00
max_spread_c = 100

[[furnace]]
name = "F1"
capacity_kg = 5000
min_load_kg = 3000
"""


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The working folder, with orders.csv and shop.toml."""
    (tmp_path / "orders.csv").write_text(ORDERS)
    (tmp_path / "shop.toml").write_text(SETTINGS)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def htcp(capsys):
    def run(arguments):
        with pytest.raises(SystemExit) as ended:
            main(arguments.split())
        return Outcome(ended.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def plan(htcp):
    return lambda more="": htcp(f"plan orders.csv --settings shop.toml --method iga --iterations 20 {more}")
