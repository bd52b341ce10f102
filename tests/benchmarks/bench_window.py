"""Start-up, stalls while planning, and Stop: python -m tests.benchmarks.bench_window [BOOK.csv ...]

Each book has its settings beside it as BOOK.toml. With none, it plans the sample. Compile first, with
`python -m htcp_engine.search.warm`.
"""

import os
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from htcp_engine.cli.inputs import read_input
from htcp_engine.files.samples import sample_project
from htcp_engine.model.problem import now
from htcp_gui.core.garbage import collect_on_this_thread
from htcp_gui.core.worker import finish_workers
from htcp_gui.shell.window import new_window
from htcp_gui.widgets.theme import apply_theme
from tests.benchmarks.quick import size

FIRST_PAINT = """
import os
from htcp_gui import app
from htcp_gui.shell.window import MainWindow
MainWindow.paintEvent = lambda *_: os._exit(0)
app.main([])
"""
SEARCH_SECONDS = size(3, 0.5)


def start_up():
    began = time.perf_counter()
    subprocess.run([sys.executable, "-c", FIRST_PAINT], check=True, stderr=subprocess.DEVNULL)
    return time.perf_counter() - began


def wait(seconds, until=None):
    loop = QEventLoop()
    QTimer.singleShot(int(seconds * 1000), loop, loop.quit)
    if until:
        until.connect(loop.quit)
    loop.exec()


def search(window, method):
    """The longest time in which the window did not answer, and how long Stop took if the search was still on."""
    planner, ticks = window.planner, [time.perf_counter()]
    pulse = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer, timeout=lambda: ticks.append(time.perf_counter()))
    pulse.start()
    planner.method, planner.effort = method, "Thorough"
    planner.plan()
    wait(SEARCH_SECONDS, planner.ended)
    pulse.stop()
    stall = max(later - earlier for earlier, later in pairwise(ticks))
    if not planner.running:
        return stall, None
    began = time.perf_counter()
    planner.stop()
    wait(60, planner.ended)
    return stall, time.perf_counter() - began


def main(books):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    print(f"The window shows after {sorted(start_up() for _ in range(3))[1]:.2f} s (target 3 s)")
    app = QApplication([])
    collect_on_this_thread(app)
    apply_theme(app, "light")
    window = new_window()
    window.show()
    window.get_ready(None)
    finish_workers()
    projects = {book.stem: read_input(book, book.with_suffix(".toml"), None) for book in books}
    print("Targets: no stall over 100 ms; Stop, with the plan on the board, in 500 ms")
    for name, project in (projects or {"sample": sample_project("foundry", now())}).items():
        for method in ("iga", "hybrid"):
            window.document.undo_stack.setClean()
            window.files.begin(project)
            wait(0.5)
            stall, stop = search(window, method)
            stopped = "ended by itself" if stop is None else f"Stop {stop * 1000:4.0f} ms"
            print(f"{name:20} {method:7} longest stall {stall * 1000:4.0f} ms, {stopped}")
    window.document.undo_stack.setClean()
    window.close()
    finish_workers()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["HTCP_HOME"]:
        main([Path(name) for name in sys.argv[1:]])
