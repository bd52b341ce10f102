"""Collects Python's garbage on the window's thread alone.

Left to itself, the collector runs on whichever thread allocates, and a Qt object that is destroyed by a worker can
crash the program. It would also strike in the middle of a drag.
"""

import gc
from itertools import count

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

_EVERY_MS = 500
_ROUNDS_FOR_MIDDLE, _ROUNDS_FOR_ALL = 10, 240


def collect_on_this_thread(app: QApplication) -> None:
    rounds = count(1)

    def collect() -> None:
        if not app.mouseButtons():
            this = next(rounds)
            gc.collect(0 if this % _ROUNDS_FOR_MIDDLE else 1 if this % _ROUNDS_FOR_ALL else 2)

    gc.disable()
    timer = QTimer(app, interval=_EVERY_MS)
    timer.timeout.connect(collect)
    timer.start()
