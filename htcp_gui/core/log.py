"""The rotating log. It needs no Qt, so that it can tell why Qt did not load."""

import logging
import platform
import shutil
import sys
from logging.handlers import RotatingFileHandler
from pathlib import Path

from htcp_engine.places import user_folder
from htcp_engine.version import __version__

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
    _log.info("HTCP %s, Python %s, %s", __version__, platform.python_version(), sys.platform)


def _copy_and_empty(log: str, older: str) -> None:
    """Windows renames no log that a second window has open, and every later message would be lost."""
    shutil.copyfile(log, older)
    Path(log).write_bytes(b"")
