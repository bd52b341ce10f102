"""Reading and writing whole files, with failures in a planner's words."""

import contextlib
import errno
import os
import re
import shutil
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar
from uuid import uuid4

from htcp_engine.errors import InputError
from htcp_engine.files import windows
from htcp_engine.files.windows import long_path
from htcp_engine.text.translation import tr

_SHARING_VIOLATIONS = (32, 33)  # Windows: another program has the file open
_LOST_NETWORK = (53, 55, 59, 64, 67, 121, 1222, 1231, 1232)  # Windows
_BAD_NAMES = (123, 206)  # Windows
_TEMPORARY = re.compile(r"\..+\.(?i:htcp|pdf|json|xlsx|csv|toml)\.[0-9a-f]{8}\.tmp")
_ABANDONED_SECONDS = 3600  # no write takes as long
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.3, 0.4)  # seconds
_Result = TypeVar("_Result")


def read_bytes(path: Path, most: int) -> bytes:
    try:
        with _patiently(lambda: long_path(path).open("rb")) as file:
            content = file.read(most + 1)
    except OSError as error:
        raise InputError(tr("{path} can't be read: {cause}.", path=path, cause=cause_of(error, path))) from None
    if len(content) > most:
        raise InputError(tr("{path} is too large: the limit is {size} MB.", path=path, size=most // 1000000))
    return content


def write_atomically(path: Path, content: bytes) -> None:
    """Whatever happens, `path` holds either all of its old content or all of the new, and keeps its permissions."""
    draft = None
    try:
        real = Path(os.path.realpath(long_path(path)))  # on Windows it fails when a share is gone
        target, draft = long_path(real), _temporary(real)
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _patiently(partial(_replace, draft, real))
    except OSError as error:
        if draft:
            with contextlib.suppress(OSError):
                draft.unlink()
        raise InputError(tr("{path} can't be written: {cause}.", path=path, cause=cause_of(error, path))) from None
    sweep(real.parent)


def is_there(path: Path) -> bool:
    return os.path.exists(long_path(path))  # noqa: PTH110 (unlike Path.exists, it never raises)


def is_folder(path: Path) -> bool:
    return os.path.isdir(long_path(path))  # noqa: PTH112 (unlike Path.is_dir, it never raises)


def names_in(folder: Path) -> list[str]:
    # Windows lists a folder by adding a pattern to its name, so the name is spelt as for a file in it.
    return os.listdir(long_path(folder / "*.*").parent)  # noqa: PTH208


def names_if_any(folder: Path) -> list[str]:
    """Empty where the folder is missing or can't be read."""
    try:
        return names_in(folder)
    except OSError:
        return []


def sweep(folder: Path) -> None:
    """Removes the temporary files that a crash or a lost drive left in the middle of a write."""
    with contextlib.suppress(OSError):
        for name in filter(_TEMPORARY.fullmatch, names_in(folder)):
            with contextlib.suppress(OSError):
                left = long_path(folder / name)
                if time.time() - left.stat().st_mtime > _ABANDONED_SECONDS:
                    left.unlink()


def _temporary(target: Path) -> Path:
    return long_path(target.with_name(f".{target.stem[:50]}{target.suffix[:10]}.{uuid4().hex[:8]}.tmp"))


def _replace(draft: Path, target: Path) -> None:
    if windows.IS_WINDOWS:
        windows.replace_file(draft, long_path(target), _temporary(target))
        return
    with contextlib.suppress(OSError):  # a new file, or a share that has no permissions
        shutil.copymode(target, draft)
    draft.replace(target)


def _patiently(act: Callable[[], _Result]) -> _Result:
    """Windows replaces no file that an operator's window or a virus scanner is reading, nor opens one in mid-swap."""
    for pause in _PAUSES:
        with contextlib.suppress(PermissionError):
            return act()
        time.sleep(pause)
    return act()


def cause_of(error: OSError, path: Path) -> str:
    if is_folder(path):
        return tr("it is a folder")
    if getattr(error, "winerror", None) in _LOST_NETWORK:
        return tr("the drive is not connected")
    if getattr(error, "winerror", None) in _SHARING_VIOLATIONS:
        return tr("another program, such as Excel, has it open. Close it there and try again")
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        there = is_folder(path.parent)
        return tr("there is no such file") if there else tr("its folder is missing, or the drive is not connected")
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return tr("it is open in another program, such as Excel, or it or its folder is protected")
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return tr("the disk is full")
    if error.errno == errno.ENAMETOOLONG or getattr(error, "winerror", None) in _BAD_NAMES:
        return tr("its name is too long, or holds a sign that is not allowed")
    if error.errno == errno.EIO:
        return tr("the drive does not answer, or is damaged")
    return (error.strerror or str(error)).rstrip(".")
