"""A thread pool for runs of the algorithm. The calling thread stays free to watch the clock and Stop."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Self

import numpy as np
from numpy.typing import NDArray

_POLL_S = 0.03  # between two calls of `should_halt`

Job = Callable[[NDArray[np.bool_]], None]  # it ends early when the flag that it is given is set


class WorkerPool:
    def __init__(self, threads: int) -> None:
        self._executor = ThreadPoolExecutor(threads, "genetic")
        self.halt = np.zeros(1, np.bool_)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.halt[0] = True
        self._executor.shutdown(cancel_futures=True)

    def run(self, jobs: Sequence[Job], should_halt: Callable[[], bool]) -> None:
        futures = [self._executor.submit(job, self.halt) for job in jobs]
        while wait(futures, _POLL_S).not_done:
            self.halt[0] |= should_halt()
        for future in futures:
            future.result()
