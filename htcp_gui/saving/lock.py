"""One planner at a time in a project file."""

import contextlib
import getpass
import os
import threading
from pathlib import Path

import shiboken6
from PySide6.QtCore import QLockFile, QSysInfo

from htcp_engine.files import windows
from htcp_engine.files.disk import is_folder
from htcp_engine.files.windows import long_path
from htcp_engine.text.translation import tr


def this_computer() -> str:
    """As Qt writes it into a lock. On Windows that is not the DNS name, which may be longer and in lower case."""
    return os.environ.get("COMPUTERNAME", "") if windows.IS_WINDOWS else QSysInfo.machineHostName()


class ProjectLock:
    def __init__(self, project: Path) -> None:
        self._path = project.with_name(f"{project.name}.lock")
        # Qt's lock names the PC, but not the person.
        self._user_path = long_path(project.with_name(f"{project.name}.user"))
        self._lock = self._new_lock()
        self._written = b""  # what the lock file said when it was taken
        self._released = False
        self._turn = threading.Lock()  # `hold` also runs off the window's thread

    def take(self) -> bool:
        """False only if someone else has it. Where no lock can be written, neither can the project."""
        if not self._lock.tryLock(0):
            return self._lock.error() != QLockFile.LockError.LockFailedError
        with contextlib.suppress(OSError, KeyError):
            self._written = long_path(self._path).read_bytes()
            self._user_path.write_text(getpass.getuser(), encoding="utf-8")
        return True

    def take_over(self) -> bool:
        """For a lock that a crash on another PC left behind. Qt refuses while its owner still holds the file."""
        self._lock.removeStaleLockFile()
        return self.take()

    def hold(self) -> bool:
        """Takes the lock again if it was deleted, or lost with its drive. False if someone else has it now."""
        with self._turn:
            if self._released:
                return True
            self._let_go_if_lost()
            return self._lock.isLocked() or self.take()

    def holder(self) -> str:
        user, computer = tr("Someone"), ""
        with contextlib.suppress(OSError, UnicodeDecodeError):
            user = self._user_path.read_text(encoding="utf-8")[:100] or user
        with contextlib.suppress(OSError, IndexError):
            computer = long_path(self._path).read_text(encoding="utf-8", errors="replace").splitlines()[2]
        if computer and computer.casefold() == this_computer().casefold():
            return tr("{user} on this PC, in another window,", user=user)
        return tr("{user} on {computer}", user=user, computer=computer) if computer else user

    def release(self) -> None:
        with self._turn:
            self._released = True
            self._let_go_if_lost()
            if self._lock.isLocked():
                with contextlib.suppress(OSError):
                    self._user_path.unlink()
                self._lock.unlock()

    def _let_go_if_lost(self) -> None:
        if not self._lock.isLocked():
            return
        try:
            says = long_path(self._path).read_bytes()
        except FileNotFoundError:
            if is_folder(self._path.parent):  # or the drive is away, with the lock on it
                self._lock.unlock()
        except OSError:
            pass
        else:
            if self._written and says != self._written:
                shiboken6.invalidate(self._lock)  # Qt would delete the file, which is now someone else's
                self._lock = self._new_lock()

    def _new_lock(self) -> QLockFile:
        lock = QLockFile(str(long_path(self._path)))
        lock.setStaleLockTime(0)  # age alone never frees it; a dead owner on this PC does
        return lock
