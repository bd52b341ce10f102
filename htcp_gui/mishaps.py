"""What happens on Qt's warnings, and on an error that nobody expected."""

import logging
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import Any

from PySide6.QtCore import QMessageLogContext, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from htcp_engine.errors import InputError
from htcp_gui.log import log_path
from htcp_gui.prompts import warn

_log = logging.getLogger(__name__)


def log_qt_messages() -> None:
    qInstallMessageHandler(_log_for_qt)


@contextmanager
def qt_warnings() -> Iterator[list[str]]:
    """What Qt says meanwhile, which is still logged. Some failures it reports in no other way."""
    said: list[str] = []

    def listen(kind: QtMsgType, context: QMessageLogContext, text: str) -> None:
        said.append(text)
        _log_for_qt(kind, context, text)

    before: Any = qInstallMessageHandler(listen)
    try:
        yield said
    finally:
        qInstallMessageHandler(before)


def _log_for_qt(kind: QtMsgType, context: QMessageLogContext, text: str) -> None:
    _log.warning("Qt: %s", text)
    if kind == QtMsgType.QtFatalMsg:  # Qt aborts next, perhaps before there is a window to say why
        print(f"{text.strip()}\nThe details are in {log_path()}", file=sys.stderr, flush=True)


def catch_errors(keep_work: Callable[[], bool]) -> None:
    """From now on an unexpected error is logged and shown, after `keep_work` has made a copy of unsaved work."""
    showing = False

    def caught(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        nonlocal showing
        if isinstance(error, KeyboardInterrupt):
            QApplication.quit()
            return
        _log.error("Unexpected error", exc_info=(kind, error, trace))
        # An error while drawing comes again with every repaint, and only the window's thread may show a message.
        if showing or threading.current_thread() is not threading.main_thread():
            return
        showing = True
        try:
            warn(QApplication.activeWindow(), _message(error, keep_work()))
        finally:
            showing = False

    sys.excepthook = caught
    threading.excepthook = lambda failure: _log.error("Unexpected error in a thread", exc_info=failure.exc_value)


def _message(error: BaseException, kept: bool) -> str:
    if isinstance(error, InputError):
        return str(error)
    work = "Your work is still here" + (", and a recovery copy has been made." if kept else ".")
    return f"Something unexpected went wrong. {work}\n\n{error!r}\n\nThe details are in {log_path()}"
