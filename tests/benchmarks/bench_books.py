"""One Markdown table of every method on some order books: python -m tests.benchmarks.bench_books [BOOK ...]

A book is a name that books.py knows, such as shop-300, or the path of NAME.csv with NAME.toml beside it. With none, it
takes those of docs/figures.md. Each plan is made by the `htcp` command, in a process of its own.
Peak memory needs Linux.

A checker is a script that is given the two files, and the plan's JSON on its input. It prints the cost, or fails.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from htcp_engine import evaluate, read_problem
from tests.benchmarks.baseline import plan_baseline
from tests.benchmarks.books import FIGURES, write_book
from tests.benchmarks.quick import size

HTCP = (sys.executable, "-c", "from htcp_engine.cli import main; main()")
SMALL_BOOK = 600  # lines


class Book:
    def __init__(self, path, asked):
        self.name, self.files, self._asked = path.stem, (path, path.with_suffix(".toml")), asked
        self.problem = read_problem(*self.files)
        self.lines, self.timetable = len(self.problem.lines), self.problem.settings.planning.horizon_days is not None
        self.seconds, self.quick_seconds = size((10, 1) if self.lines <= SMALL_BOOK else (30, 3), (0.2, 0.1))
        self._checked = cache(self._check)

    def plan(self, method, seconds=None, seed=0):
        limit = ("--seconds", seconds) if seconds else ()
        if seconds and self._asked.iterations:
            limit = "--iterations", self._asked.iterations
        options = "--method", method, "--seed", self._asked.seed + seed, "--threads", self._asked.threads, *limit
        return self._checked(*HTCP, "plan", self.files[0], "--settings", self.files[1], "--json", *options)

    @property
    def hybrid(self):
        return self.plan("hybrid", self.seconds)

    def baseline(self):
        report = evaluate(self.problem, plan_baseline(self.problem))
        if report.breaches:
            sys.exit(f"The baseline's plan of {self.name} breaks a rule: {report.breaches[0].text}")
        return {"cost": report.cost}

    def peer(self):
        if self.timetable or not self._asked.peer_python:
            return None
        with tempfile.TemporaryDirectory() as folder:
            start = Path(folder) / "iga.json"
            start.write_text(json.dumps(self.plan("iga")), encoding="utf-8")
            options = "--seconds", self.seconds, "--threads", self._asked.threads, "--seed", self._asked.seed
            command = self._asked.peer_python, "-m", "tests.benchmarks.peer", *self.files, *options, "--from", start
            return self._checked(*command)

    def spread(self):
        costs = [self.plan("hybrid", self.seconds, seed)["cost"] for seed in range(10)]
        return f"{100 * (max(costs) - min(costs)) / (min(costs) or 1):.2f} %"

    def _check(self, *command):
        """The plan that a command prints, with its peak memory. None where it declines, and then it says why."""
        with tempfile.TemporaryFile("w+") as remarks:  # those of a good run would break up the table
            with subprocess.Popen([str(part) for part in command], stdout=subprocess.PIPE, stderr=remarks) as process:
                output = process.stdout.read()
                _, status, usage = os.wait4(process.pid, 0)
            if status:
                remarks.seek(0)
                print(remarks.read(), end="", file=sys.stderr)
                return None
        plan = json.loads(output) | {"megabytes": usage.ru_maxrss / 1024}
        if self._asked.checker:
            checker = sys.executable, self._asked.checker, *self.files
            plan["cost"] = float(subprocess.check_output(checker, input=output))
        return plan


def cost(plan):
    """A star marks a plan that is proven best."""
    return plan and f"{plan['cost']:,.3f}{' ★' * plan.get('proven', False)}"


def timed_cost(plan):
    return plan and f"{cost(plan)} in {plan['seconds']:.2f} s"


COLUMNS = {
    "hybrid": ("Hybrid", lambda book: cost(book.hybrid)),
    "quick": ("Hybrid in 1 s (3 s)", lambda book: cost(book.plan("hybrid", book.quick_seconds))),
    "iga": ("IGA", lambda book: cost(book.plan("iga"))),
    "ga": ("GA", lambda book: cost(book.plan("ga"))),
    "baseline": ("Baseline", lambda book: cost(book.baseline())),
    "peer": ("CP-SAT", lambda book: cost(book.peer())),
    "bound": ("Bound", lambda book: None if (bound := book.hybrid["bound"]) is None else f"{bound:,.3f}"),
    "seconds": ("Seconds", lambda book: f"{book.hybrid['seconds']:.1f}"),
    "memory": ("Peak MB", lambda book: f"{book.hybrid['megabytes']:,.0f}"),
    "exact": ("Exact", lambda book: None if book.timetable else timed_cost(book.plan("exact", book.seconds))),
    "spread": ("Ten seeds differ by", Book.spread),
}


def add_options(parser):
    """Those that `Book` reads."""
    parser.add_argument("--checker", type=Path, metavar="SCRIPT", help="left out: the costs are the evaluator's")
    parser.add_argument("--iterations", type=int, help="in place of seconds, for figures that repeat exactly")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1, help="of the search")


def main(folder):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("books", nargs="*", default=FIGURES, metavar="BOOK")
    parser.add_argument("--columns", nargs="+", choices=COLUMNS, default=list(COLUMNS)[:-2])
    parser.add_argument("--peer-python", metavar="PYTHON", help="one that has OR-Tools: see peer.py")
    add_options(parser)
    asked = parser.parse_args()
    try:
        paths = [Path(name) if name.endswith(".csv") else write_book(folder, name) for name in asked.books]
    except ValueError as error:
        parser.error(str(error))
    print("| Book | Lines |", *(f"{COLUMNS[name][0]} |" for name in asked.columns))
    print("| --- |", *["---: |"] * (len(asked.columns) + 1))
    for path in paths:
        book = Book(path, asked)
        cells = [COLUMNS[name][1](book) or "–" for name in asked.columns]
        print(f"| {book.name} | {book.lines:,} |", *(f"{cell} |" for cell in cells), flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
