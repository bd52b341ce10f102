"""Runs evolutions on several threads, while the calling thread watches the clock and Stop."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Self

import numpy as np
from numpy.typing import NDArray

_PATIENCE = 0.03  # seconds between two looks

Job = Callable[[NDArray[np.bool_]], None]  # it ends early when the flag that it is given is set


class Crew:
    def __init__(self, threads: int) -> None:
        self._pool = ThreadPoolExecutor(threads, "article")
        self.halt = np.zeros(1, np.bool_)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.halt[0] = True
        self._pool.shutdown(cancel_futures=True)

    def run(self, jobs: Sequence[Job], should_halt: Callable[[], bool]) -> None:
        futures = [self._pool.submit(job, self.halt) for job in jobs]
        while wait(futures, _PATIENCE).not_done:
            self.halt[0] |= should_halt()
        for future in futures:
            future.result()
