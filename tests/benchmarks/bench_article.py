"""The command with the article's two methods: python -m tests.benchmarks.bench_article FOLDER [CHECKER.py]

It plans each BOOK.csv of the folder with its BOOK.toml. A checker is given both files, and the plan on its input.
"""

import json
import subprocess
import sys
from pathlib import Path
from time import perf_counter


def main(folder, checker=None):
    print("Target: each within 60 s, from starting the command to its last line.")
    for settings in sorted(folder.glob("*.toml")):
        orders = settings.with_suffix(".csv")
        for method in ("iga", "ga"):
            command = ["-m", "htcp_engine", "plan", orders, "--settings", settings, "--method", method, "--json"]
            began = perf_counter()
            printed = subprocess.check_output([sys.executable, *command])
            seconds, plan = perf_counter() - began, json.loads(printed)
            verdict = ""
            if checker:
                check = subprocess.run([sys.executable, checker, orders, settings], input=printed, capture_output=True)
                verdict = f"REFUSED: {check.stderr.decode().strip()}" if check.returncode else "accepted"
            times = f"{seconds:5.1f} s, of which searching {plan['seconds']:5.1f} s"
            print(f"{orders.stem:22} {method:3}  cost {plan['cost']:16,.2f}  {times}  {verdict}", flush=True)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
