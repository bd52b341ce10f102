"""Saving and opening a large project, and how that grows: python -m tests.benchmarks.bench_saving"""

import tempfile
import time
from pathlib import Path

from htcp_engine.files.project_file import read_project, write_project
from htcp_engine.project.state.project_state import state_of
from tests.benchmarks.quick import size
from tests.makers import line, project


def timed(act, *arguments):
    began = time.perf_counter()
    act(*arguments)
    return time.perf_counter() - began


def main(path):
    print("Target: under 2 s each for 20,000 rows. Opening includes checking every row and pricing the plan.")
    for rows in size((2_000, 20_000, 200_000), (200,)):
        lines = (
            line(f"WO{n}", 50 + n % 900, 860 + n % 60, days=n % 40, part=f"P-{n * 7}", customer=f"Customer {n % 200}")
            for n in range(rows)
        )
        saving = timed(write_project, path, project(list(lines)))
        opening = timed(lambda: state_of(read_project(path)).report)
        print(f"{rows:8,} rows: save {saving:5.2f} s, open {opening:5.2f} s, {path.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder) / "large.htcp")
