"""Finds the windows and threads that a test leaves behind. Left alone, they would break some later test."""

import gc
import threading

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from htcp_gui.core import worker

GRACE_SECONDS = 10  # for a thread that has been told to stop, on a busy machine


def leaked_threads(before, grace=GRACE_SECONDS):
    """Names those that do not end by themselves. `before` are the Python threads that were there already."""
    leaked = [repr(one._job) for one in tuple(worker._running) if not one.wait(round(grace * 1000))]
    worker.finish_workers()
    for thread in set(threading.enumerate()) - set(before):
        if not isinstance(thread, threading._DummyThread):  # Python's record of a QThread, which it never drops
            thread.join(grace)
            leaked += [thread.name] * thread.is_alive()
    return leaked


def leaked_widgets():
    """Names the top-level widgets that nobody has deleted, and deletes them, so that only one test fails."""
    if _top_level_widgets():
        gc.collect()  # slow, so only when there is a suspect
    leaked = [f"{type(widget).__name__} {widget.windowTitle()!r}" for widget in _top_level_widgets()]
    for widget in _top_level_widgets():
        widget.deleteLater()
    _top_level_widgets()
    return leaked


def _top_level_widgets():
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return [widget for widget in QApplication.topLevelWidgets() if widget.parent() is None]
