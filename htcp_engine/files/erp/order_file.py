"""Finds the file that a project's orders come from, and reads it only once it is whole."""

import fnmatch
import io
import os
import stat
import time
import zipfile
from pathlib import Path
from typing import NamedTuple

from htcp_engine.errors import InputError
from htcp_engine.files.disk import names_in, read_bytes
from htcp_engine.files.orders.sheet import MOST_BYTES
from htcp_engine.files.orders.stopping import heed_stop
from htcp_engine.files.windows import is_open_for_writing, long_path
from htcp_engine.model.erp_link import FileSource, FolderSource
from htcp_engine.text.translation import tr

ORDERS_FILE, STEPS_FILE = "htcp-orders.csv", "htcp-steps.csv"  # what HTCP itself writes for the ERP
QUIET_SECONDS = 2.0  # a file that stays the same for so long is taken to be whole
_TIMES_AS_LONG = 5  # for a text that stops in the middle of a line, or half a workbook
_LONG_AGO_SECONDS = 600  # far more than a server's clock is likely to be out
_PATIENCE = 15  # times the quiet time
_TEXTS = ("*.csv", "*.tsv", "*.txt")
_SPREADSHEETS = (*_TEXTS, "*.xlsx", "*.xlsm", "*.xls", "*.ods", "*.htm*", "*.mht*", "*.xml")
_NEVER = ("~*", ".*", "*~", "*.tmp", "*.tmp.*", "*.temp", "*.part", "*.partial", "*.filepart", "*.crdownload", "*.lock")


class Stamp(NamedTuple):
    """It changes when the file does."""

    modified: float
    path: Path
    size: int


def is_wanted(name: str, pattern: str) -> bool:
    """Semicolons part several patterns. With none, any spreadsheet will do."""
    patterns = [part.strip().replace("[", "[[]") for part in pattern.split(";") if part.strip()] or _SPREADSHEETS
    return _matches(name, *patterns) and not _matches(name, *_NEVER, ORDERS_FILE, STEPS_FILE)


def find_file(source: FileSource | FolderSource) -> Stamp:
    """On a share that is gone it may take a minute, so it is not for the window's thread."""
    path = Path(source.path)
    if isinstance(source, FileSource):
        if found := stamp_of(path):
            return found
        raise InputError(tr("{path} is missing, or its drive is not connected.", path=path))
    try:
        names = names_in(path)
    except (OSError, ValueError):
        raise InputError(tr("{path} is missing, or its drive is not connected.", path=path)) from None
    if stamps := [found for name in names if is_wanted(name, source.pattern) and (found := stamp_of(path / name))]:
        return max(stamps)
    if source.pattern:
        raise InputError(tr("{path} has no file like {pattern}.", path=path, pattern=source.pattern))
    raise InputError(tr("{path} has no spreadsheet.", path=path))


def stamp_of(path: Path) -> Stamp | None:
    try:
        found = long_path(path).stat()
    except (OSError, ValueError):
        return None
    return Stamp(found.st_mtime, path, found.st_size) if stat.S_ISREG(found.st_mode) else None


def content_if_unchanged(stamp: Stamp) -> bytes | None:
    """None if the file has changed since, or is being written."""
    path = stamp.path
    # Excel keeps a workbook open for writing, with a lock file beside it. What it has saved is whole.
    in_excel = any(os.path.exists(path.with_name(f"~${path.name[cut:]}")) for cut in (0, 1, 2))  # noqa: PTH110
    if stamp_of(path) != stamp or (not in_excel and is_open_for_writing(path)):
        return None
    content = read_bytes(path, MOST_BYTES)
    return content if stamp_of(path) == stamp else None


def whole_file(source: FileSource | FolderSource) -> tuple[Stamp, bytes]:
    """Waits for one that is being written, and never takes an older one instead. `stopped_by` can stop it."""
    stamp = find_file(source)
    began = since = time.monotonic()
    content = None
    while time.monotonic() - began < _PATIENCE * QUIET_SECONDS:
        quiet = (time.monotonic() - since) / QUIET_SECONDS
        old = since == began and time.time() - stamp.modified > _LONG_AGO_SECONDS
        if content is None and (old or quiet >= 1):
            content = content_if_unchanged(stamp)
        if content is not None and (old or quiet >= _TIMES_AS_LONG or not _stops_short(stamp.path, content)):
            return stamp, content
        time.sleep(QUIET_SECONDS / 10)
        heed_stop()
        if (latest := find_file(source)) != stamp:
            stamp, since, content = latest, time.monotonic(), None
    raise InputError(
        tr("{path} is still being written, or is open in another program. Try again later.", path=stamp.path)
    )


def _stops_short(path: Path, content: bytes) -> bool:
    if content.startswith(b"PK\x03\x04"):  # a workbook is a zip file, whose list of contents is written last
        return not zipfile.is_zipfile(io.BytesIO(content))
    return not content or (_matches(path.name, *_TEXTS) and not content.rstrip(b"\0\x1a").endswith((b"\n", b"\r")))


def _matches(name: str, *patterns: str) -> bool:
    return any(fnmatch.fnmatchcase(name.casefold(), pattern.casefold()) for pattern in patterns)
