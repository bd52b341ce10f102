"""The GA beside the IGA, with several seeds: python -m tests.benchmarks.bench_study [BOOK.csv]

A book has its settings beside it as BOOK.toml. With none, it studies the article's sample.
"""

import sys
from pathlib import Path
from statistics import fmean

from htcp_engine.cli.inputs import read_input
from htcp_engine.project.state.project_state import state_of
from htcp_engine.search.study.experiment import study
from tests.benchmarks.quick import size
from tests.published import article_sample

SEEDS = size(10, 1)


def main(book=None):
    asked = state_of(read_input(book, book.with_suffix(".toml"), None)).problem if book else article_sample()
    print("Target: the IGA's mean is at least the GA's, and within 0.5 % of the optimum on average.")
    print("seed   GA mean  IGA mean  below the optimum: GA     IGA")
    for seed in range(SEEDS):
        found = study(asked, seed=seed)
        ga, iga = fmean(one.ga.mean for one in found.sets), fmean(one.iga.mean for one in found.sets)
        gaps = "".join(f"{100 * gap:6.2f} %" for gap in found.gaps or ())
        print(f"{seed:4}  {ga:8.5f}  {iga:8.5f}  {gaps:>29}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
