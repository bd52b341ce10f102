"""Lets another thread stop the reading of a large file, whatever its format."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

from htcp_engine.errors import InputError
from htcp_engine.text.translation import tr

_stop: ContextVar[Event | None] = ContextVar("stop", default=None)


@contextmanager
def stopped_by(stop: Event) -> Iterator[None]:
    token = _stop.set(stop)
    try:
        yield
    finally:
        _stop.reset(token)


def heed_stop() -> None:
    if (stop := _stop.get()) and stop.is_set():
        raise InputError(tr("The import was cancelled."))
