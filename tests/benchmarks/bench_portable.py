"""What the installer's kernels for any x86-64 processor cost: python -m tests.benchmarks.bench_portable BOOK.csv ...

Each book has its settings beside it as BOOK.toml. Both kinds of kernel search the same number of steps, on one thread.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.quick import size

STEPS = {"hybrid": size(3000, 10), "iga": size(500, 10)}
TRIES = size(3, 1)


def seconds(book, method, environment):
    options = "--method", method, "--iterations", str(STEPS[method]), "--threads", "1", "--json"
    command = sys.executable, "-m", "htcp_engine", "plan", book, "--settings", book.with_suffix(".toml"), *options
    return json.loads(subprocess.check_output(command, env=environment, stderr=subprocess.DEVNULL))["seconds"]


def main(books, folder):
    began = time.perf_counter()
    subprocess.check_call([sys.executable, "-m", "htcp_engine.search.warm", "--into", folder])
    print(f"Compiling every kernel took {time.perf_counter() - began:.0f} s. The best of {TRIES} tries:")
    environments = os.environ, os.environ | {"HTCP_KERNELS_INTO": folder}
    for book in books:
        for method in STEPS:
            tries = [[seconds(book, method, environment) for environment in environments] for _ in range(TRIES)]
            own, portable = map(min, zip(*tries, strict=True))
            print(f"{book.stem:16} {method:7} {own:5.2f} s, portable {portable:5.2f} s: {portable / own - 1:+.0%}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main([Path(name) for name in sys.argv[1:]], scratch)
