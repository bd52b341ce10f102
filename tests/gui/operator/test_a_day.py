"""A planner's and two operators' windows, each a process with its own user folder and clock, through one day."""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import pytest

from htcp_engine.files.project_file import read_project, write_project
from htcp_engine.project.state.project_state import state_of
from tests.makers import START
from tests.reports import two_furnaces

PATIENCE_SECONDS = 300  # only a test that fails waits so long


class Pc:
    def __init__(self, role, path, home, minutes_ahead):
        self._role, self._path, self._home, self._ahead = role, path, home, timedelta(minutes=minutes_ahead)
        self._reader = ThreadPoolExecutor(1)
        self.start(0)

    def start(self, hour):
        self._process = subprocess.Popen(
            [sys.executable, "-m", "tests.gui.operator.desk", self._role, self._path, self._clock(hour)],
            cwd=Path(__file__).parents[3],
            env=os.environ | {"HTCP_HOME": str(self._home)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def kill(self):
        self._process.kill()
        self._process.communicate()

    def switch_off(self):
        if self._process.returncode is None:
            self.kill()
        self._reader.shutdown()

    def at(self, hour):
        self.do("set_clock", self._clock(hour))
        return self

    def do(self, *order):
        print(json.dumps(order), file=self._process.stdin, flush=True)
        answer = self._reader.submit(self._process.stdout.readline).result(PATIENCE_SECONDS)
        assert answer, f"the {self._role}'s window ended at {order}"
        return json.loads(answer)

    def report(self, code, button, **blanks):
        self.do("report", code, button, self._home.name, blanks)

    def until(self, **wanted):
        """Text is wanted as a part, and anything else as it is."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            shown = self.do("shows")
            if all(one in shown[key] if isinstance(one, str) else one == shown[key] for key, one in wanted.items()):
                return
            assert time.monotonic() < deadline, f"the {self._role} waited for {wanted}, and saw {shown}"
            time.sleep(0.05)

    def _clock(self, hour):
        return (START + timedelta(hours=hour) + self._ahead).isoformat()


def move(folder, to):
    """Windows renames no folder in the moment that a file in it is being read."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not to.exists():
        try:
            folder.rename(to)
        except PermissionError:
            assert time.monotonic() < deadline


@pytest.fixture
def works(tmp_path):
    path = tmp_path / "share" / "shop.htcp"
    path.parent.mkdir()
    write_project(path, two_furnaces())
    desks = (("planner", "office", 0), ("operator", "AB", 4), ("operator", "CD", -3))
    pcs = [Pc(role, path, tmp_path / home, ahead) for role, home, ahead in desks]
    yield path, *pcs
    for pc in pcs:
        pc.switch_off()


def test_no_report_is_lost_or_counted_twice(works, tmp_path):
    path, planner, one, two = works
    for pc, furnace in ((one, "F1"), (two, "F2")):
        pc.until(plan=True)
        pc.do("choose", furnace)

    # Both load at once. The planner saves, and then learns of a casting that did not fit.
    with ThreadPoolExecutor(2) as both:
        list(both.map(lambda pc, code: pc.report(code, "In"), (one, two), ("1.1", "2")))
    planner.until(reports=2)
    planner.do("command", "save")
    one.at(0.5).report("1.1", "Left off", **{"left off A": "1"})
    planner.at(0.5).until(reports=3, banner="1 of 4 × A")
    planner.do("note")

    # The share goes. The work goes on, and one PC loses its power with two reports unsent.
    move(path.parent, tmp_path / "gone")
    one.at(3).report("1.1", "Out", chart="K1")
    one.report("3.1", "In")
    two.at(3).report("2.1", "Out", chart="K2")
    one.until(queued=2, warns=True)
    one.kill()
    one.start(3)
    one.until(queued=2, warns=True, cards="NOT SENT YET")
    assert planner.at(3).do("shows")["reports"] == 3
    assert not path.parent.exists()

    # It is back. The planner presses Undo, and the window is killed before anything is saved.
    move(tmp_path / "gone", path.parent)
    planner.until(reports=6)
    assert planner.do("undo")["reports"] == 6
    planner.kill()

    # With the office dark, each PC sees the other's reports, and unloads the other's furnace.
    two.report("4.1", "In")
    two.do("choose", "F1")
    two.until(cards="In: Mon 4 Jan 09:04, AB")
    two.at(6).report("3.1", "Out", chart="K3")
    one.do("choose", "F2")
    one.until(cards="In: Mon 4 Jan 08:57, CD")
    one.at(6).report("4.1", "Out", chart="K4")
    one.report("4.1", "Problem", note="Crack in one casting")
    for pc in (one, two):
        pc.until(queued=0, warns=False)
    two.at(7).report("3.1", "Out", chart="again")
    two.kill()  # in the middle of sending it, or just before or after
    two.start(7)
    two.until(queued=0)

    planner.start(10)
    planner.until(reports=11, banner="Crack in one casting")
    planner.do("command", "save")
    one.until(cards="the planner will check it")

    project = read_project(path)
    files = [file.stem[-16:] for file in (path.parent / "HTCP reports").rglob("*.json")]
    assert sorted(files) == sorted({receipt.id for receipt in project.reports})
    assert len(files) == len(project.reports) == 11
    # The charge with the problem and the second Out are for the planner to settle.
    assert sorted(receipt.report.chart for receipt in project.reports if receipt.state == "waiting") == ["K4", "again"]
    assert [(c.number, c.state, c.entries.deviations[:5]) for c in project.charges] == [(4, "running", "Crack")]
    records = {
        record.chart: (
            record.charge.entries.loaded_by,
            record.charge.entries.unloaded_by,
            [(outcome.id, outcome.passed, outcome.awaiting) for outcome in record.outcomes],
        )
        for record in project.history
    }
    assert len(project.history) == 3
    assert records == {
        "K1": ("AB", "AB", [("A", 3, 0), ("B", 0, 4)]),
        "K2": ("CD", "CD", [("C", 4, 0)]),
        "K3": ("AB", "CD", [("D", 4, 0)]),
    }
    assert dict(state_of(project).report.waiting) == {"A": 1}
