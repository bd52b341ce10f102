"""Reading and writing whole files, with failures in a planner's words."""

import contextlib
import errno
import os
import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar
from uuid import uuid4

from htcp_engine.errors import InputError

_SHARING_VIOLATIONS = (32, 33)  # Windows: another program has the file open
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.3, 0.4)  # seconds
_Result = TypeVar("_Result")


def read_bytes(path: Path, most: int) -> bytes:
    try:
        with _patiently(lambda: path.open("rb")) as file:
            content = file.read(most + 1)
    except OSError as error:
        raise InputError(f"{path} can't be read: {_cause(error, path)}.") from None
    if len(content) > most:
        raise InputError(f"{path} is too large: the limit is {most // 1_000_000} MB.")
    return content


def write_atomically(path: Path, content: bytes) -> None:
    """Whatever happens, `path` holds either all of its old content or all of the new, and keeps its permissions."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:100]}.{uuid4().hex[:8]}.tmp")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):  # a new file, or a share that has no permissions
            shutil.copymode(target, draft)
        _patiently(lambda: draft.replace(target))
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise InputError(f"{path} can't be written: {_cause(error, path)}.") from None


def _patiently(act: Callable[[], _Result]) -> _Result:
    """Windows replaces no file that an operator's window or a virus scanner is reading, nor opens one in mid-swap."""
    for pause in _PAUSES:
        with contextlib.suppress(PermissionError):
            return act()
        time.sleep(pause)
    return act()


def _cause(error: OSError, path: Path) -> str:
    if os.path.isdir(path):  # noqa: PTH112 (unlike Path.is_dir, it never raises)
        return "it is a folder"
    if getattr(error, "winerror", None) in _SHARING_VIOLATIONS:
        return "another program, such as Excel, has it open. Close it there and try again"
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        there = os.path.isdir(path.parent)  # noqa: PTH112
        return "there is no such file" if there else "its folder is missing, or the drive is not connected"
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return "it is open in another program, such as Excel, or it or its folder is protected"
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full"
    return (error.strerror or str(error)).rstrip(".")
