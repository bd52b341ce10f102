"""One Markdown table of every method on a folder of order books: python -m tests.benchmarks.bench_books PATH

PATH holds check_plan.py and rule_of_thumb.py, and books/ with NAME.csv, NAME.toml and reference.csv. Each plan is made
by the `htcp` command, in a process of its own, and each cost is the checker's. Peak memory needs Linux.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
from fnmatch import fnmatch
from functools import cache
from pathlib import Path

HTCP = (sys.executable, "-c", "from htcp_engine.cli import main; main()")
SMALL_BOOK = 600  # lines


class Book:
    def __init__(self, path, asked, reference):
        self.name, self.files, self._asked = path.stem, (path, path.with_suffix(".toml")), asked
        self.lines = len(path.read_text(encoding="utf-8").splitlines()) - 1
        self.seconds, self.quick_seconds = (10, 1) if self.lines <= SMALL_BOOK else (30, 3)
        self.reference = float(reference[self.name]) if self.name in reference else None
        self.timetable = "horizon_days" in self.files[1].read_text(encoding="utf-8")
        self._checked = cache(self._check)

    def plan(self, method, seconds=None, seed=0):
        limit = ("--seconds", seconds) if seconds else ()
        options = "--method", method, "--seed", self._asked.seed + seed, "--threads", self._asked.threads, *limit
        return self._checked(*HTCP, "plan", self.files[0], "--settings", self.files[1], "--json", *options)

    @property
    def hybrid(self):
        return self.plan("hybrid", self.seconds)

    def rule_of_thumb(self):
        return self._checked(sys.executable, self._asked.path / "rule_of_thumb.py", *self.files)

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
        return f"{100 * (max(costs) - min(costs)) / min(costs):.2f} %"

    def _check(self, *command):
        """The plan that a command prints, with its peak memory. None where it declines, and then it says why."""
        with subprocess.Popen([str(part) for part in command], stdout=subprocess.PIPE) as process:
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            return None
        checker = sys.executable, self._asked.path / "check_plan.py", *self.files
        checked = subprocess.run(checker, input=output, stdout=subprocess.PIPE, check=True)
        return json.loads(output) | {"cost": float(checked.stdout), "megabytes": usage.ru_maxrss / 1024}


def cost(plan):
    """A star marks a plan that is proven best."""
    return plan and f"{plan['cost']:,.3f}{' ★' * plan.get('proven', False)}"


COLUMNS = {
    "hybrid": ("Hybrid", lambda book: cost(book.hybrid)),
    "quick": ("Hybrid in 1 s (3 s)", lambda book: cost(book.plan("hybrid", book.quick_seconds))),
    "iga": ("IGA", lambda book: cost(book.plan("iga"))),
    "ga": ("GA", lambda book: cost(book.plan("ga"))),
    "thumb": ("Rule of thumb", lambda book: cost(book.rule_of_thumb())),
    "peer": ("CP-SAT", lambda book: cost(book.peer())),
    "bound": ("Bound", lambda book: book.hybrid["bound"] and f"{book.hybrid['bound']:,.3f}"),
    "reference": ("Reference", lambda book: book.reference and f"{book.reference:,.3f}"),
    "seconds": ("Seconds", lambda book: f"{book.hybrid['seconds']:.1f}"),
    "memory": ("Peak MB", lambda book: f"{book.hybrid['megabytes']:,.0f}"),
    "exact": ("Exact", lambda book: None if book.timetable else cost(book.plan("exact", book.seconds))),
    "spread": ("Ten seeds differ by", Book.spread),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("path", type=Path)
    parser.add_argument("--books", nargs="+", default=["*"], metavar="PATTERN", help="such as 'article-*'")
    parser.add_argument("--columns", nargs="+", choices=COLUMNS, default=list(COLUMNS)[:-2])
    parser.add_argument("--peer-python", metavar="PYTHON", help="one that has OR-Tools: see peer.py")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    asked = parser.parse_args()
    folder = asked.path / "books"
    with (folder / "reference.csv").open(encoding="utf-8") as file:
        reference = {row["name"]: row["best"] for row in csv.DictReader(file)}
    print("| Book | Lines |", *(f"{COLUMNS[name][0]} |" for name in asked.columns))
    print("| --- |", *["---: |"] * (len(asked.columns) + 1))
    for path in sorted(folder.glob("*.csv"), key=lambda path: path.stem):
        if path.with_suffix(".toml").exists() and any(fnmatch(path.stem, pattern) for pattern in asked.books):
            book = Book(path, asked, reference)
            cells = [COLUMNS[name][1](book) or "–" for name in asked.columns]
            print(f"| {book.name} | {book.lines:,} |", *(f"{cell} |" for cell in cells), flush=True)


if __name__ == "__main__":
    main()
