"""Runs every benchmark of docs/figures.md, one after the other: python -m tests.benchmarks [NAME ...]

Keep the machine idle meanwhile. The window is drawn off screen.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from tests.benchmarks import quick
from tests.benchmarks.books import FIGURES, write_book

TINY_BOOKS = "article-80", "shop-30"
SPREAD_BOOKS = "jobbing-300", "shop-300", "overload-600", "article-500", "heavy-300", "routes-200"


def commands(folder, asked):
    """The module and arguments of each benchmark. The books that they need are written to `folder`."""
    write = partial(write_book, folder)
    books = [write(name) for name in quick.size(FIGURES, TINY_BOOKS)]
    article, shop = map(write, quick.size(("article-150", "shop-300"), TINY_BOOKS))
    largest = [write(name) for name in quick.size(("article-20000-p100", "shop-1500"), TINY_BOOKS)]
    portable = [write(name) for name in quick.size(("article-500", "shop-300"), TINY_BOOKS)]
    checker = ["--checker", asked.checker] if asked.checker else []
    peer = ["--peer-python", asked.peer_python] if asked.peer_python else []
    return {
        "season": ["bench_season"],
        "books": ["bench_books", *(path.stem for path in books), *checker, *peer],
        "exact": [
            "bench_books",
            *quick.size(("article-150-p1", "article-150-p5"), ["article-80-p1"]),
            "--columns",
            "exact",
        ],
        "spread": ["bench_books", *quick.size(SPREAD_BOOKS, TINY_BOOKS[:1]), "--columns", "spread"],
        "large": ["bench_large"],
        "oven": asked.oven and ["bench_oven", asked.oven, *checker],
        "rectangles": asked.rectangles and ["bench_rectangles", asked.rectangles],
        "tariff": asked.tariff and ["bench_tariff", asked.tariff, *checker],
        "bill": asked.bill and ["bench_bill", *asked.bill, *checker],
        "bin_packing": ["bench_bin_packing"],
        "learning": ["bench_learning"],
        "study": ["bench_study", article],
        "article": ["bench_article", folder],
        "window": ["bench_window", *largest],
        "replan": ["bench_replan", shop],
        **{
            name: [f"bench_{name}"] for name in ("compiled", "board", "table", "history", "import", "saving", "exports")
        },
        "chart": ["bench_chart"],
        "portable": ["bench_portable", *portable],
    }


def main(folder):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help="such as season or board; left out: all")
    parser.add_argument("--quick", action="store_true", help="tiny inputs, only to see that each runs")
    parser.add_argument("--oven", type=Path, metavar="PATH", help="see bench_oven; left out: it is skipped")
    parser.add_argument("--rectangles", type=Path, metavar="FOLDER", help="see bench_rectangles; left out: skipped")
    parser.add_argument("--tariff", type=Path, metavar="FOLDER", help="see bench_tariff; left out: skipped")
    parser.add_argument("--bill", type=Path, nargs="+", metavar="BOOK.csv", help="see bench_bill; left out: skipped")
    parser.add_argument("--checker", type=Path, metavar="SCRIPT", help="see bench_books")
    parser.add_argument("--peer-python", metavar="PYTHON", help="see bench_books")
    asked = parser.parse_args()
    if asked.quick:
        os.environ[quick.VARIABLE] = "1"
    known = {name: command for name, command in commands(folder, asked).items() if command}
    if unknown := [name for name in asked.names if name not in known]:
        parser.error(f"{unknown[0]} is not among {', '.join(known)}. oven, rectangles, tariff and bill need paths.")
    subprocess.check_call([sys.executable, "-m", "htcp_engine.search.warm"])
    failed = []
    for name in asked.names or known:
        module, *arguments = known[name]
        print(f"\n## {name}\n", flush=True)
        began = time.perf_counter()
        if subprocess.call([sys.executable, "-m", f"{__package__}.{module}", *arguments]):
            failed.append(name)
        print(f"\n({name} took {time.perf_counter() - began:.0f} s)", flush=True)
    if failed:
        sys.exit(f"These failed: {', '.join(failed)}.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
