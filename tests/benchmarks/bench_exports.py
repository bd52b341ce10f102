"""Times the exports of 20,000 lines, and the sheets of 200 charges. Run: python -m tests.benchmarks.bench_exports"""

import os
import tempfile
from pathlib import Path
from time import process_time

from PySide6.QtGui import QGuiApplication

from htcp_engine.files.exports import write_csv, write_orders, write_workbook
from htcp_engine.project.reports.coming_load import coming_load
from htcp_engine.project.state.project_state import state_of
from htcp_gui.sheets.pdf import write_sheets
from tests.benchmarks.quick import size
from tests.makers import START, furnace, line, project, settings

LINES, CHARGES, IN_A_CHARGE = size(20_000, 100), size(200, 4), 12


def made_up_project():
    lines = [
        line(f"WO{n}", 400, 880 + n % 40, days=n % 30, part=f"P-{n % 700}", grade="WCB", heat_no=f"H{n // 9}")
        for n in range(LINES)
    ]
    loads = [
        (f"F{n % 4}", {one.id: 1 for one in lines[n * IN_A_CHARGE : (n + 1) * IN_A_CHARGE]}) for n in range(CHARGES)
    ]
    return project(lines, settings(*(furnace(f"F{n}") for n in range(4)), horizon_days=7), *loads)


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QGuiApplication([])
    made = made_up_project()
    print(f"{LINES:,} lines, {len(state_of(made).report.waiting):,} of them waiting. Seconds of processor time:")
    with tempfile.TemporaryDirectory() as folder:
        path, keys = Path(folder) / "out", [charge.key for charge in made.charges]
        jobs = {
            "orders as a workbook": lambda: write_orders(path, made),
            "plan as a workbook, with every reason for waiting": lambda: write_workbook(path, made),
            "plan as CSV": lambda: write_csv(path, made),
            f"{CHARGES} load sheets as PDF": lambda: write_sheets(path, made, keys, START),
            "coming load": lambda: coming_load(made, START),
        }
        for name, job in jobs.items():
            began = process_time()
            job()
            print(f"{process_time() - began:6.2f}  {name}")
    application.shutdown()


if __name__ == "__main__":
    main()
