"""Keeps a search to its time, passes Stop on to its threads, and reports its progress."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from threading import Event

from htcp_engine.search.run import Progress, Run

_DEFAULT_SECONDS = 10.0
_TICK_S, _REPORT_S, _GRACE_S = 0.02, 0.1, 0.1


class Watch:
    def __init__(self, run: Run) -> None:
        self.timed = run.seconds is not None or run.iterations is None
        self.reserve = 0.0  # seconds that the work after the search needs
        self.share_done = 0.0  # of the iterations
        self._run, self._began, self._ended = run, time.perf_counter(), Event()
        self._seconds = math.inf if not self.timed else _DEFAULT_SECONDS if run.seconds is None else run.seconds

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def remaining(self) -> float:
        return self._seconds - self.reserve - self.elapsed

    def over(self) -> bool:
        return self._ended.is_set() or self._run.stop.is_set() or self.remaining <= 0

    def end(self) -> None:
        self._ended.set()

    def pause(self) -> None:
        self._ended.wait(_TICK_S)

    def attend(self, workers: Sequence[Callable[[], None]], stage: str, figures: Callable[[], tuple[float, float]]) -> None:
        """Run each worker in a thread, and report the cost and the bound, until they end or the search is over.

        HiGHS can take seconds to notice that it is over. Its thread is then left to end by itself.
        """
        pool = ThreadPoolExecutor(len(workers), "columns")
        futures, reported = [pool.submit(worker) for worker in workers], -math.inf
        try:
            while not self.over():
                if self.elapsed - reported >= _REPORT_S:
                    reported = self.elapsed
                    self.report(stage, *figures())
                done, running = wait(futures, _TICK_S, FIRST_EXCEPTION)
                if not running or any(future.exception() for future in done):
                    break
        finally:
            self.end()
            pool.shutdown(wait=False)
        for future in wait(futures, _GRACE_S).done:
            future.result()

    def report(self, stage: str, cost: float, bound: float) -> None:
        fraction = min(1.0, max(self.share_done, self.elapsed / max(self._seconds, 1e-9)))
        self._run.progress(Progress(stage, fraction, self.elapsed, cost, bound=bound))
