"""Ties the document to its file: open, save, backups and recovery, with every question that they raise."""

import hashlib
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from htcp_engine.errors import InputError
from htcp_engine.files.backups import Backup, backups_of, keep_backup
from htcp_engine.files.disk import read_bytes, write_atomically
from htcp_engine.files.project_file import MOST_BYTES, SUFFIX, DamagedProject, pack, read_project, unpack
from htcp_engine.model.project import Project
from htcp_engine.model.units import when
from htcp_gui.document import Document
from htcp_gui.prompts import PROJECTS, choose, file_to_open, file_to_save, warn
from htcp_gui.saving.autosave import Autosave, Origin, leftovers
from htcp_gui.saving.lock import ProjectLock
from htcp_gui.saving.recent import note_recent


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Keeper(QObject):
    opened = Signal()  # another project has taken the place of the last
    saved = Signal()

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._digest = ""
        self._lock: ProjectLock | None = None
        self.autosave = Autosave(self)
        self.autosave.failed.connect(document.notice)
        document.changed.connect(self._keep_copy)
        document.undo_stack.cleanChanged.connect(self._keep_copy)

    def begin(self, project: Project) -> bool:
        """Start on a project that has no file yet."""
        if not self.may_leave():
            return False
        self._take_up(project, None, "")
        return True

    def open(self, path: Path | None = None) -> bool:
        path = path or file_to_open(self._window, "Open a project", PROJECTS)
        if path is None or not self.may_leave():
            return False
        path = path.absolute()
        try:
            content = read_bytes(path, MOST_BYTES)
            project = unpack(content, path)
        except DamagedProject as error:
            return self._offer_backup(path, str(error))
        except InputError as error:
            warn(self._window, str(error))
            return False
        self._take_up(project, path, _digest(content))
        note_recent(path)
        return True

    def save(self) -> bool:
        path = self._document.path
        if path is None or self._document.read_only:
            return self.save_as()
        if self._changed_on_disk(path):
            question = (
                f"{path.name} has been changed on the disk since you opened it, perhaps by a colleague.\n\n"
                "If you replace it, their version is kept as a backup."
            )
            answer = choose(self._window, question, "Save under another name…", "Replace it", "Cancel")
            if answer != "Replace it":
                return answer != "Cancel" and self.save_as()
            return self._back_up_what_is_there(path) and self._write(path)
        return self._write(path)

    def save_as(self, path: Path | None = None) -> bool:
        current = self._document.path
        name = current.name if current else f"Heat treatment{SUFFIX}"
        path = path or file_to_save(self._window, "Save the project", PROJECTS, name)
        if path is None:
            return False
        path = path.absolute()
        if path == current and not self._document.read_only:
            return self.save()
        lock = ProjectLock(path)
        if not lock.take():
            warn(self._window, f"{lock.holder()} has {path.name} open. Save under another name.")
            return False
        if not (self._back_up_what_is_there(path) and self._write(path)):
            lock.release()
            return False
        self._swap_lock(lock)
        return True

    def restore(self, backup: Backup) -> None:
        """One step of undo. The file itself changes only with the next save."""
        if self._document.edit("Restore backup", lambda _: read_project(backup.path)):
            self._document.notice.emit(f"Restored the save of {when(backup.saved)}. Undo takes it back.")

    def recover(self) -> bool:
        """Offer the work that a crash or a power cut left unsaved."""
        for leftover in leftovers():
            path = Path(leftover.origin.path) if leftover.origin.path else None
            what = f"changes to {path.name}" if path else "a project"
            question = (
                f"HTCP did not close properly. It kept {what} that you had not saved, from {when(leftover.saved)}."
            )
            answer = choose(self._window, question, "Recover", "Discard", "Not now")
            if answer == "Discard":
                leftover.discard()
            elif answer == "Recover":
                try:
                    project = read_project(leftover.path)
                except InputError as error:
                    warn(self._window, str(error))
                    continue
                self._take_up(project, path, leftover.origin.digest)
                self._document.undo_stack.resetClean()
                if self.autosave.flush():
                    leftover.discard()
                return True
        return False

    def may_leave(self) -> bool:
        if not self._document.modified:
            return True
        name = self._document.path.name if self._document.path else "this project"
        answer = choose(self._window, f"Save the changes to {name}?", "Save", "Don't save", "Cancel")
        return self.save() if answer == "Save" else answer == "Don't save"

    def close(self) -> None:
        self.autosave.close()
        self._swap_lock(None)

    def _take_up(self, project: Project, path: Path | None, digest: str) -> None:
        self._swap_lock(None)
        self._digest = digest
        self._document.load(project, path, self._lock_or_why_not(path) if path else "")
        self.opened.emit()

    def _lock_or_why_not(self, path: Path) -> str:
        lock = ProjectLock(path)
        if not lock.take():
            busy = f"{lock.holder()} has {path.name} open"
            question = (
                f"{busy}, so you get it read-only.\n\nTake it over only if their HTCP crashed or their PC is off."
            )
            answer = choose(self._window, question, "Open read-only", "Take it over", escape="Open read-only")
            if answer != "Take it over" or not lock.take_over():
                return f"Read-only: {busy}. To make changes, open it again when they have closed it, or use Save as."
        self._lock = lock
        return ""

    def _swap_lock(self, lock: ProjectLock | None) -> None:
        if self._lock:
            self._lock.release()
        self._lock = lock

    def _changed_on_disk(self, path: Path) -> bool:
        try:
            return _digest(read_bytes(path, MOST_BYTES)) != self._digest
        except InputError:
            return _is_there(path)

    def _back_up_what_is_there(self, path: Path) -> bool:
        try:
            kept = not _is_there(path) or keep_backup(path, read_bytes(path, MOST_BYTES))
        except InputError:
            kept = False
        question = f"The present {path.name} could not be kept as a backup."
        return kept or choose(self._window, question, "Cancel", "Replace it anyway", escape="Cancel") != "Cancel"

    def _write(self, path: Path) -> bool:
        try:
            content = pack(self._document.project)
            write_atomically(path, content)
        except InputError as error:
            safe = "Your work is still in this window, and any earlier file is whole. Try again, or use Save as."
            warn(self._window, f"{error}\n\n{safe}")
            return False
        self._digest = _digest(content)
        self._document.path, self._document.read_only = path, ""
        self._document.undo_stack.setClean()
        note_recent(path)
        backed_up = keep_backup(path, content)
        self._document.notice.emit(f"Saved {path}" + ("" if backed_up else ", but no backup could be kept beside it."))
        self.saved.emit()
        return True

    def _offer_backup(self, path: Path, cause: str) -> bool:
        for backup in backups_of(path):
            try:
                project = read_project(backup.path)
            except InputError:
                continue
            question = f"{cause}\n\nThere is a backup from {when(backup.saved)}."
            if choose(self._window, question, "Open the backup", "Cancel") == "Cancel":
                return False
            self._take_up(project, None, "")
            self._document.undo_stack.resetClean()
            return True
        warn(self._window, cause)
        return False

    def _keep_copy(self) -> None:
        if self._document.modified:
            self.autosave.keep(self._document.project, Origin(str(self._document.path or ""), self._digest))
        else:
            self.autosave.discard()


def _is_there(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False
