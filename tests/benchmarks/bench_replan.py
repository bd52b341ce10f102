"""Planning again after one rush order: python -m tests.benchmarks.bench_replan BOOK.csv, with BOOK.toml beside it"""

import sys
import time
from datetime import timedelta
from pathlib import Path
from random import Random

from msgspec.structs import replace
from tabulate import tabulate

from htcp_engine.files.orders import read_orders
from htcp_engine.files.settings_file import read_settings
from htcp_engine.model.line import cells_of
from htcp_engine.model.problem import now
from htcp_engine.model.row import Row
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.planning.replan import plan_again
from htcp_engine.project.planning.request import new_project, with_plan
from htcp_engine.project.state.project_state import state_of
from htcp_engine.search.solve import solve
from tests.benchmarks.quick import size

RUSH_ORDERS = size(6, 1)


def main(path):
    settings = read_settings(path.with_suffix(".toml"))
    lines = read_orders(path, settings).lines
    project = with_rows(new_project(settings, now()), [Row(cells_of(line)) for line in lines])
    project = with_plan(project, project.start, solve(state_of(project).problem, seconds=size(10, 0.3)).charges)
    due, table = project.start.date() + timedelta(days=1), []
    for like in Random(1).sample([line for line in lines if not (line.after or line.on_hold)], RUSH_ORDERS):
        rush = replace(like, id="RUSH", due=due, days=None, ready=None, priority=10)
        rushed = with_rows(project, [*project.rows, Row(cells_of(rush))])
        began = time.perf_counter()
        proposal = plan_again(rushed, project.start)
        seconds, changed, report = time.perf_counter() - began, proposal.difference, state_of(proposal.project).report
        staying = 100 * (1 - len(changed.moved_lines) / len(changed.planned_lines))
        fate = "waits" if "RUSH" in report.waiting else "late" if "RUSH" in report.late else "on time"
        table.append((like.id, seconds, staying, len(changed.changes), fate))
    headings = "rush order like", "seconds (under 3)", "% of lines stay (80 or more)", "charges that change", "it is"
    print(tabulate(table, headings, floatfmt=".1f"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
