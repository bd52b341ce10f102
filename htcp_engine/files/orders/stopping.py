"""Lets another thread stop the reading or writing of a large file, whatever its format, and see how far it is."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event
from typing import TypeVar

from htcp_engine.errors import InputError
from htcp_engine.text.translation import tr

Item = TypeVar("Item")
Progress = Callable[[int, int], None]  # so many are done, of so many

_progress: ContextVar[Progress | None] = ContextVar("progress", default=None)
_stop: ContextVar[Event | None] = ContextVar("stop", default=None)


@contextmanager
def stopped_by(stop: Event, progress: Progress | None = None) -> Iterator[None]:
    token, told = _stop.set(stop), _progress.set(progress)
    try:
        yield
    finally:
        _stop.reset(token)
        _progress.reset(told)


def heed_stop() -> None:
    if (stop := _stop.get()) and stop.is_set():
        raise InputError(tr("The import was cancelled."))


def counted(items: Iterable[Item], total: int, before: int = 0) -> Iterator[Item]:
    """Heeds a stop at each item. `before` of the `total` were done earlier."""
    progress = _progress.get()
    for done, item in enumerate(items, before):
        if progress:
            progress(done, total)
        heed_stop()
        yield item
