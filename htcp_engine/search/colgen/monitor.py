"""Keeps a search to its time, passes Stop on to its threads, and reports its progress."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from threading import Event

from htcp_engine.search.colgen.incumbents import Snapshot
from htcp_engine.search.run import REPORT_EVERY, Progress, Run
from htcp_engine.text.translation import tr

_DEFAULT_SECONDS = 10.0
_TICK_S, _GRACE_S = 0.02, 0.1
# Time is kept back for timing and evaluating the plan. It is a multiple of the time that preparing took:
# the first figure, plus the second times the share of the lines that are planned.
_FINISHING, _FINISHING_ALL = 1.5, 6
_MOST_RESERVE, _MOST_RESERVE_S = 0.08, 0.4  # a share of the time, or so many seconds
_MOST_THREADS = 8  # more would only queue for the GIL, and keep it from the window


class SearchMonitor:
    def __init__(self, run: Run) -> None:
        self.timed = run.seconds is not None or run.iterations is None
        self._reserve = 0.0  # seconds that the work after the search needs
        self.share_done = 0.0  # of the iterations
        self._run, self._began, self._ended = run, time.perf_counter(), Event()
        self._seconds = math.inf if not self.timed else _DEFAULT_SECONDS if run.seconds is None else run.seconds

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def remaining(self) -> float:
        return self._seconds - self._reserve - self.elapsed

    def over(self) -> bool:
        return self._ended.is_set() or self._run.stop.is_set() or self.remaining <= 0

    def end(self) -> None:
        self._ended.set()

    def pause(self) -> None:
        self._ended.wait(_TICK_S)

    def run_workers(self, work: Callable[[], None], snapshot: Callable[[], Snapshot]) -> None:
        """Run `work` on each thread, and report progress, until the search is over.

        HiGHS can take a second to notice that it is over. Its thread is then left to end by itself.
        """
        threads = min(self._run.threads, _MOST_THREADS) if self.timed else 1
        pool = ThreadPoolExecutor(threads, "colgen")
        futures, reported = [pool.submit(work) for _ in range(threads)], -math.inf
        preparing = self.elapsed
        try:
            while not self.over():
                if self.elapsed - reported >= REPORT_EVERY:
                    reported = self.elapsed
                    now = snapshot()
                    reserve = preparing * (_FINISHING + _FINISHING_ALL * now.share_planned)
                    self._reserve = min(reserve, max(_MOST_RESERVE_S, _MOST_RESERVE * self._seconds))
                    self._report(now)
                self.pause()
        finally:
            self.end()
            pool.shutdown(wait=False)
        for future in wait(futures, _GRACE_S).done:
            future.result()

    def _report(self, snapshot: Snapshot) -> None:
        fraction = min(1.0, max(self.share_done, self.elapsed / max(self._seconds, 1e-9)))
        self._run.progress(
            Progress(tr("Improving the loads"), fraction, self.elapsed, snapshot.cost, bound=snapshot.bound)
        )
