"""The hybrid method on the Oven Scheduling benchmark: python -m tests.benchmarks.bench_oven PATH

The instances state no licence, so they are not in the project. PATH is a folder or a zip file. It holds each as
NAME.csv and NAME.toml, in HTCP's model, and best.csv with the columns `name` and `cost`: the best known.

The whole set takes an hour. `--share 2/10` runs every tenth instance, from the second on. With `--results FILE` each
result is written at once, a run goes on where the last one stopped, and the summary counts all that the file holds.
"""

import argparse
import csv
import re
import shutil
import tempfile
from pathlib import Path
from statistics import mean

from tests.benchmarks.bench_books import Book, add_options
from tests.benchmarks.quick import size

COLUMNS = "name", "lines", "best_known", "cost", "seconds"
ROUNDING = 0.5  # the records are whole numbers


def share(text):
    parts = re.fullmatch(r"([1-9]\d*)/([1-9]\d*)", text)
    if not parts or int(parts[1]) > int(parts[2]):
        raise argparse.ArgumentTypeError("give it as K/N, with K from 1 to N")
    return slice(int(parts[1]) - 1, None, int(parts[2]))


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def append_row(path, row):
    with path.open("a", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS)
        if not file.tell():
            writer.writeheader()
        writer.writerow(row)


def excess(row):
    return float(row["cost"]) - float(row["best_known"])


def gap(row):
    """In per cent."""
    return 100 * excess(row) / float(row["best_known"])


def summary(rows):
    beaten, missed = (sum(sign * excess(row) > ROUNDING for row in rows) for sign in (-1, 1))
    worst = max(rows, key=gap)
    return (
        f"Of {len(rows)} records, {len(rows) - beaten - missed} are equalled, {beaten} beaten and {missed} missed: "
        f"{100 * (1 - missed / len(rows)):.1f} % are reached (target: 97).\n"
        f"The mean gap is {mean(map(gap, rows)):+z.3f} %, "
        f"and the worst {gap(worst):+z.3f} %, on {worst['name']} (target: at most +0.3)."
    )


def main(scratch):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("path", type=Path)
    parser.add_argument("--seconds", type=float, default=size(10, 0.1))
    parser.add_argument("--share", type=share, default=slice(None), metavar="K/N", help="left out: all")
    parser.add_argument("--results", type=Path, default=scratch / "results.csv", metavar="FILE")
    add_options(parser)
    asked = parser.parse_args()
    folder = asked.path
    if folder.is_file():
        shutil.unpack_archive(asked.path, folder := scratch / "instances", "zip")
    if not (records := next(folder.rglob("best.csv"), None)):
        parser.error(f"{asked.path} holds no best.csv.")
    rows = read_rows(asked.results) if asked.results.exists() else []
    done = {row["name"] for row in rows}
    print("| Instance | Lines | Best known | Hybrid | Difference | Seconds |")
    print("| --- |", *["---: |"] * 5)
    for record in read_rows(records)[asked.share]:
        if (name := record["name"]) in done:
            continue
        book, best = Book(records.with_name(f"{name}.csv"), asked), float(record["cost"])
        if (plan := book.plan("hybrid", asked.seconds)) is None:
            parser.exit(1, f"{name} could not be planned.\n")
        rows.append(row := dict(zip(COLUMNS, (name, book.lines, best, plan["cost"], plan["seconds"]), strict=True)))
        append_row(asked.results, row)
        cells = f"{best:,.0f}", f"{plan['cost']:,.0f}", f"{gap(row):+z.3f} %", f"{plan['seconds']:.1f}"
        print(f"| {name} | {book.lines} |", *(f"{cell} |" for cell in cells), flush=True)
    if rows:
        print(f"\n{summary(rows)}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
