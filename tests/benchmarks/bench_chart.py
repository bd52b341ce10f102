"""Processor time for a week of one-second samples: python -m tests.benchmarks.bench_chart [FILE ...]"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from htcp_engine.files.project_file import pack
from htcp_engine.files.recorder.reading import contents_of, read_log
from htcp_engine.project.execution.charts import chart_of
from htcp_engine.rules.soak import gaps, soak
from tests.benchmarks.quick import size
from tests.charts import csv_text, cycle, finished

CHANNELS = 12


def write(path, seconds, columns_each):
    """Made up: a cycle a day with noise, and one sensor open for an hour."""
    times = np.datetime_as_string(np.datetime64("2027-01-04T00:00:00") + np.arange(seconds)).tolist()
    cycle = np.minimum(20 + np.arange(seconds) % 86_400 / 36, 920)
    tenths = (cycle[:, None] * 10 + np.random.default_rng(0).normal(0, 3, (seconds, CHANNELS * columns_each))).astype(
        int
    )
    cells = np.array([f"{n / 10:.1f}" for n in range(10_000)], dtype=object)[tenths]
    cells[seconds // 2 : seconds // 2 + 3600, 0] = "BURNOUT"
    kinds = ("",) if columns_each == 1 else (" Min", " Max")
    heading = ",".join(["Time", *(f"TC{n}{kind} (°C)" for n in range(CHANNELS) for kind in kinds)])
    rows = (f"{at},{','.join(row)}" for at, row in zip(times, cells.tolist(), strict=True))
    path.write_text("\n".join([heading, *rows]), encoding="utf-8")
    return path


def measure(path):
    began = time.process_time()
    log = read_log(contents_of([path]))
    soak(log, 905, 935), list(gaps(log))
    print(
        f"{path.name}: {len(log.seconds):,} rows, {len(log.channels)} channels, {path.stat().st_size / 1e6:.0f} MB, "
        f"{time.process_time() - began:.1f} s"
    )


def measure_saving(records):
    """Each record has a chart of four noisy channels."""
    project, minutes = finished(), np.arange(541)
    record, channels = project.history[0], {f"TC{n}": cycle(minutes, noise=1, seed=n) for n in range(4)}
    log = read_log({Path("run.csv"): csv_text(record.charge.start, minutes, **channels).encode()})
    for what, chart in (("no charts", None), ("a chart each", chart_of(record, project.settings, log, []))):
        saved, began = replace(project, history=(replace(record, recording=chart),) * records), time.process_time()
        pack(saved)
        print(f"Saving {records:,} records with {what}: {time.process_time() - began:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        week = size(7 * 86_400, 600)
        made = (write(Path(folder, name), week, each) for name, each in (("week.csv", 1), ("min-and-max.csv", 2)))
        for one in map(Path, sys.argv[1:] or made):
            measure(one)
    measure_saving(size(1000, 10))
