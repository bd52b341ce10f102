"""Sends Qt's warnings and errors to the log."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from PySide6.QtCore import QMessageLogContext, QtMsgType, qInstallMessageHandler

from htcp_gui.core.log import log_path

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
