"""The rotating log, and what happens on an error that nobody expected."""

import logging
import platform
import shutil
import sys
import threading
from collections.abc import Callable
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QMessageLogContext, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from htcp_engine.errors import InputError
from htcp_engine.places import user_folder
from htcp_engine.version import __version__
from htcp_gui.prompts import warn

_log = logging.getLogger(__name__)


def log_path() -> Path:
    return user_folder("log") / "htcp.log"


def start_log() -> None:
    try:
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=1_000_000, backupCount=3, encoding="utf-8")
    except OSError:
        return  # no log is no reason not to plan
    handler.rotator = _copy_and_empty
    logging.basicConfig(level=logging.INFO, handlers=[handler], format="%(asctime)s %(levelname)s %(name)s %(message)s")
    logging.captureWarnings(True)
    qInstallMessageHandler(_log_for_qt)
    _log.info("HTCP %s, Python %s, %s", __version__, platform.python_version(), sys.platform)


def _log_for_qt(kind: QtMsgType, context: QMessageLogContext, text: str) -> None:
    _log.warning("Qt: %s", text)
    if kind == QtMsgType.QtFatalMsg:  # Qt aborts next, perhaps before there is a window to say why
        print(f"{text.strip()}\nThe details are in {log_path()}", file=sys.stderr, flush=True)


def _copy_and_empty(log: str, older: str) -> None:
    """Windows renames no log that a second window has open, and every later message would be lost."""
    shutil.copyfile(log, older)
    Path(log).write_bytes(b"")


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
