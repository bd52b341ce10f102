"""What happens on an error that nobody expected."""

import logging
import sys
import threading
from collections.abc import Callable
from types import TracebackType

from PySide6.QtWidgets import QApplication

from htcp_engine.errors import InputError
from htcp_engine.text.translation import tr
from htcp_gui.core.log import log_path
from htcp_gui.widgets.prompts import warn

_log = logging.getLogger(__name__)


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
    if kept:
        said = tr("Something unexpected went wrong. Your work is still here, and a recovery copy has been made.")
    else:
        said = tr("Something unexpected went wrong. Your work is still here.")
    return "\n\n".join((said, repr(error), tr("The details are in {path}", path=log_path())))
