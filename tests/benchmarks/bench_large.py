"""The constructed plan, and books that are large for their time: python -m tests.benchmarks.bench_large"""

import json
import subprocess
import tempfile
import time
from pathlib import Path

from tabulate import tabulate

from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.construct.first_plan import construct
from htcp_engine.search.run import Run
from htcp_engine.search.solve import solve
from tests.benchmarks.baseline import plan_baseline
from tests.benchmarks.bench_books import HTCP
from tests.benchmarks.books import book, write_book
from tests.benchmarks.quick import size

LARGE = size(("article-5000", "heavy-5000", "jobbing-5000", "shop-5000", "routes-4000"), ("routes-30",))
VERY_LARGE = size((("shop-60000", 5), ("article-60000", 5), ("article-200000", 10)), (("shop-30", 0.1),))
SECONDS = size(10, 0.1)


def first_plans():
    for name in LARGE:
        problem = book(name)
        evaluator, began = Evaluator(problem), time.process_time()
        first = construct(evaluator, Run()).report
        seconds = time.process_time() - began
        baseline = evaluator.evaluate(plan_baseline(problem)).cost
        yield name, len(problem.lines), baseline, first.cost, seconds, solve(problem, seconds=SECONDS, threads=1).cost


def whole_commands(folder):
    for name, seconds in VERY_LARGE:
        path, began = write_book(folder, name), time.perf_counter()
        options = "--settings", path.with_suffix(".toml"), "--seconds", str(seconds), "--json"
        output = subprocess.check_output([*HTCP, "plan", path, *options], stderr=subprocess.DEVNULL)
        took, plan = time.perf_counter() - began, json.loads(output)
        yield name, seconds, plan["seconds"], took, len(plan["charges"]), len(plan["waiting"])


def main(folder):
    headings = "Book", "Lines", "Baseline", "Constructed", "Seconds", f"Hybrid in {SECONDS} s, one thread"
    print(tabulate(first_plans(), headings, "github", floatfmt=",.1f"), end="\n\n", flush=True)
    headings = "Book", "Seconds asked for", "Searching", "Whole command", "Charges", "Lines that wait"
    print(tabulate(whole_commands(folder), headings, "github", floatfmt=",.1f"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
