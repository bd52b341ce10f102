"""What Windows needs beyond Python's own file functions: long paths, and replacing a file with its access list kept."""

import contextlib
import ctypes
import errno
import ntpath
import os
import sys
from pathlib import Path

IS_WINDOWS = sys.platform == "win32"
_MOST_PLAIN = 247  # characters: MAX_PATH is 260, and a folder must leave room for a short name
_IGNORE_MERGE_AND_ACL_ERRORS = 0x2 | 0x4  # a user who may write a file need not have the right to change its list
_IN_USE = (32, 33, 1175, 1176)  # both files still have their names
_OLD_FILE_MOVED = 1177
_SHARE_READ_AND_DELETE = 0x1 | 0x4


def long_path(path: Path) -> Path:
    """The same file, spelt so that Windows takes it at any length. For system calls, not for messages."""
    return Path(extended(str(path))) if IS_WINDOWS else path


def extended(name: str) -> str:
    whole = ntpath.abspath(name)  # Windows tidies up no slashes or dots after the prefix
    if len(whole.encode("utf-16-le", "surrogatepass")) <= 2 * _MOST_PLAIN or name.startswith(("\\\\?\\", "\\\\.\\")):
        return name
    return "\\\\?\\UNC" + whole[1:] if whole.startswith("\\\\") else "\\\\?\\" + whole


def is_open_for_writing(path: Path) -> bool:
    """By another program. Only Windows tells: it then refuses a reader who will share the file with no writer."""
    if sys.platform == "win32":
        import _winapi

        try:
            handle = _winapi.CreateFile(
                str(long_path(path)), _winapi.GENERIC_READ, _SHARE_READ_AND_DELETE, 0, _winapi.OPEN_EXISTING, 0, 0
            )
        except OSError as error:
            return error.winerror in _IN_USE
        _winapi.CloseHandle(handle)
    return False


def replace_file(draft: Path, target: Path, aside: Path) -> None:
    """A plain rename would give `target` the folder's access list in place of its own.

    ReplaceFileW works in steps. It is given `aside` for the old file, or a failure halfway would leave none.
    """
    code = _replace_file_w(target, draft, aside)
    if code in _IN_USE:
        raise PermissionError(errno.EACCES, "in use")
    if code:  # a new file, a drive that lacks the call, or the last step failed
        try:
            draft.replace(target)
        except OSError:
            if code == _OLD_FILE_MOVED:
                aside.replace(target)
            raise
    with contextlib.suppress(OSError):
        aside.unlink()


def _replace_file_w(target: Path, draft: Path, aside: Path) -> int:
    """Windows' error code, or 0."""
    if sys.platform != "win32":
        raise NotImplementedError
    call = ctypes.WinDLL("kernel32", use_last_error=True).ReplaceFileW
    call.argtypes = (*[ctypes.c_wchar_p] * 3, ctypes.c_uint32, ctypes.c_void_p, ctypes.c_void_p)
    done = call(os.fspath(target), os.fspath(draft), os.fspath(aside), _IGNORE_MERGE_AND_ACL_ERRORS, None, None)
    return 0 if done else ctypes.get_last_error()
