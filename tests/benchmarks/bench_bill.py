"""The energy bill with and without `per_money`, beside the lines late: python -m tests.benchmarks.bench_bill BOOK.csv …

Each book has NAME.toml beside it, with tariffs and `per_money`.
The hybrid has 10 s for up to 600 lines, and 30 s above.
"""

import argparse
import json
import shutil
import tempfile
from pathlib import Path

from msgspec.structs import replace

from htcp_engine.files.plan_json import read_stale
from htcp_engine.files.settings_file import write_settings
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.settling import as_early_as_possible
from tests.benchmarks.bench_books import Book, add_options


def without_the_weight(book, scratch):
    settings, path = book.problem.settings, Path(shutil.copy(book.files[0], scratch))
    write_settings(replace(settings, cost=replace(settings.cost, per_money=0)), path.with_suffix(".toml"))
    return path


def figures(book, scratch):
    plan, evaluator, path = book.hybrid, Evaluator(book.problem), scratch / "plan.json"
    path.write_text(json.dumps(plan), encoding="utf-8")
    report = evaluator.evaluate(read_stale(path, evaluator)[0])
    early, tonnes = evaluator.evaluate(as_early_as_possible(evaluator, report.charges)), report.kg / 1000
    return (
        f"{book.problem.settings.cost.per_money:g}",
        f"{plan['cost']:,.1f}",
        f"{tonnes:,.1f}",
        f"{report.money:,.0f}",
        f"{report.money / (tonnes or 1):,.2f}",
        f"{early.money - report.money:z,.0f}",
        f"{len(report.late):,}",
        f"{plan['seconds']:.1f}",
    )


def main(scratch):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("books", nargs="+", type=Path, metavar="BOOK.csv")
    add_options(parser)
    asked = parser.parse_args()
    print("| Book | `per_money` | Cost | Tonnes | Bill | Bill a tonne | Saved by timing | Lines late | Seconds |")
    print("| --- |", *["---: |"] * 8)
    for path in asked.books:
        book = Book(path, asked)
        if not book.problem.settings.has_tariff:
            parser.error(f"No furnace of {path.stem} has a tariff.")
        for one in (Book(without_the_weight(book, scratch), asked), book):
            print(f"| {one.name} |", *(f"{cell} |" for cell in figures(one, scratch)), flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
