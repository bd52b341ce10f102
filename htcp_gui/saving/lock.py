"""One planner at a time in a project file."""

import contextlib
import getpass
from pathlib import Path

from PySide6.QtCore import QLockFile, QSysInfo


class ProjectLock:
    def __init__(self, project: Path) -> None:
        self._path = project.with_name(f"{project.name}.lock")
        self._user_path = project.with_name(f"{project.name}.user")  # Qt's lock names the PC, but not the person
        self._lock = QLockFile(str(self._path))
        self._lock.setStaleLockTime(0)  # age alone never frees it; a dead owner on this PC does

    def take(self) -> bool:
        """False only if someone else has it. Where no lock can be written, neither can the project."""
        if not self._lock.tryLock(0):
            return self._lock.error() != QLockFile.LockError.LockFailedError
        with contextlib.suppress(OSError, KeyError):
            self._user_path.write_text(getpass.getuser(), encoding="utf-8")
        return True

    def take_over(self) -> bool:
        """For a lock that a crash on another PC left behind. Qt refuses while its owner still holds the file."""
        self._lock.removeStaleLockFile()
        return self.take()

    def holder(self) -> str:
        user, computer = "Someone", ""
        with contextlib.suppress(OSError, UnicodeDecodeError):
            user = self._user_path.read_text(encoding="utf-8")[:100] or user
        with contextlib.suppress(OSError, IndexError):
            computer = self._path.read_text(encoding="utf-8", errors="replace").splitlines()[2]
        if computer == QSysInfo.machineHostName():
            computer = "this PC, in another window,"
        return f"{user} on {computer}" if computer else user

    def release(self) -> None:
        if self._lock.isLocked():
            with contextlib.suppress(OSError):
                self._user_path.unlink()
            self._lock.unlock()
