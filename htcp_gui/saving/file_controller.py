"""Ties the document to its file: open, save, backups and recovery, with every question that they raise."""

import contextlib
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from htcp_engine.errors import InputError
from htcp_engine.files.backups import Backup, as_backup, backups_of, keep_backup, keep_damaged
from htcp_engine.files.charge_numbers import recall_numbers
from htcp_engine.files.disk import read_bytes, sweep, write_atomically
from htcp_engine.files.project_file import MOST_BYTES, SUFFIX, DamagedProject, digest_of, pack, read_project, unpack
from htcp_engine.files.recorder.originals import bring_originals, folder_of
from htcp_engine.files.windows import long_path
from htcp_engine.model.project import Project
from htcp_engine.text.translation import tr
from htcp_engine.text.units import sentences
from htcp_gui.core.document import Document
from htcp_gui.core.worker import Worker
from htcp_gui.saving.autosave import Autosave, Origin, leftovers
from htcp_gui.saving.lock import ProjectLock
from htcp_gui.saving.recent import note_recent
from htcp_gui.widgets.prompts import agrees, choose, file_to_open, file_to_save, inform, project_files, warn

_LOCK_CHECK_MS = 20_000


class FileController(QObject):
    opened = Signal()  # another project has taken the place of the last
    saved = Signal()
    restored = Signal()
    lock_checked = Signal()

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._lock: ProjectLock | None = None
        self._damaged = False  # the file is, and the window has its backup
        self._checking: ProjectLock | None = None
        self._lock_timer = QTimer(self, interval=_LOCK_CHECK_MS)
        self._lock_timer.timeout.connect(self.check_lock)
        self._lock_timer.start()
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
        path = path or file_to_open(self._window, tr("Open a project"), project_files())
        if path is None or not self.may_leave():
            return False
        path = path.absolute()
        content = b""
        try:
            content = read_bytes(path, MOST_BYTES)
            project = unpack(content, path)
        except DamagedProject as error:
            return self._offer_backup(path, str(error), digest_of(content))
        except InputError as error:
            if not _is_there(path):
                return self._offer_backup(path, str(error), "")
            warn(self._window, str(error))
            return False
        self._take_up(project, path, digest_of(content))
        sweep(path.parent)
        if not as_backup(path):
            note_recent(path)
        return True

    def save(self) -> bool:
        path = self._document.path
        if path is None or self._document.read_only:
            return self.save_as()
        if self._lock and not self._lock.hold():
            self._lose_lock(self._lock)
            elsewhere = tr("Save under another name…")
            answer = choose(self._window, self._document.read_only, elsewhere, tr("Cancel"))
            return answer == elsewhere and self.save_as()
        if self._changed_on_disk(path):
            question = tr(
                "{file} has been changed on the disk since you opened it, perhaps by a colleague.\n\nIf you "
                "replace it, their version is kept as a backup.",
                file=path.name,
            )
            elsewhere, replace = tr("Save under another name…"), tr("Replace it")
            answer = choose(self._window, question, elsewhere, replace, tr("Cancel"))
            if answer != replace:
                return answer == elsewhere and self.save_as()
            return self._back_up_what_is_there(path) and self._write(path)
        if self._damaged:
            return self._back_up_what_is_there(path) and self._write(path)
        _keep_present(path)  # it may have been saved elsewhere, or by a version that kept no copy
        return self._write(path)

    def save_as(self, path: Path | None = None) -> bool:
        current = self._document.path
        name = current.name if current else tr("Heat treatment") + SUFFIX
        if current and (backup := as_backup(current)):
            name = str(backup.original)
        path = path or file_to_save(self._window, tr("Save the project"), project_files(), name)
        if path is None:
            return False
        path = path.absolute()
        if as_backup(path):
            warn(self._window, tr("{file} is a backup, and stays as it is. Save under another name.", file=path.name))
            return False
        if path == current and not self._document.read_only:
            return self.save()
        lock = ProjectLock(path)
        if not lock.take():
            warn(
                self._window,
                tr("{holder} has {file} open. Save under another name.", holder=lock.holder(), file=path.name),
            )
            return False
        if not (self._back_up_what_is_there(path) and self._write(path)):
            lock.release()
            return False
        self._swap_lock(lock)
        if current and not as_backup(current) and path != current and self._document.project.reports:
            said = tr(
                "The operators' PCs still show {old}. Choose {new} at each of them, under Other project. "
                "Until then, this PC goes on taking in their reports.",
                old=current,
                new=path,
            )
            inform(self._window, said)
        return True

    def restore(self, backup: Backup) -> None:
        """One step of undo. The file itself changes only with the next save."""
        if self._document.edit(tr("Restore backup"), lambda _: self._document.restored(read_project(backup.path))):
            self._document.notice.emit(tr("Restored the save of {saved:when}. Undo takes it back.", saved=backup.saved))
            self.restored.emit()

    def check_lock(self) -> None:
        """Off the window's thread, where a lost drive can take its time."""
        if (lock := self._lock) and not self._checking:
            self._checking = lock
            worker = Worker(lambda *_: lock.hold())
            worker.done.connect(self._lock_answered)
            worker.failed.connect(self._lock_answered)
            worker.begin()

    def recover(self) -> bool:
        """Offer the work that a crash or a power cut left unsaved."""
        for leftover in leftovers():
            path = Path(leftover.origin.path) if leftover.origin.path else None
            if path:
                question = tr(
                    "HTCP did not close properly. It kept changes to {file} that you had not saved, from {saved:when}.",
                    file=path.name,
                    saved=leftover.saved,
                )
            else:
                question = tr(
                    "HTCP did not close properly. It kept a project that you had not saved, from {saved:when}.",
                    saved=leftover.saved,
                )
            recover, discard = tr("Recover"), tr("Discard")
            answer = choose(self._window, question, recover, discard, tr("Not now"))
            if answer == discard:
                leftover.discard()
            elif answer == recover:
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
        path, save, leave = self._document.path, tr("Save"), tr("Don't save")
        question = (
            tr("Save the changes to {file}?", file=path.name) if path else tr("Save the changes to this project?")
        )
        answer = choose(self._window, question, save, leave, tr("Cancel"))
        return self.save() if answer == save else answer == leave

    def close(self) -> None:
        self._lock_timer.stop()
        self.autosave.close()
        self._swap_lock(None)

    def _take_up(self, project: Project, path: Path | None, digest: str) -> None:
        self._swap_lock(None)
        self._damaged = False
        self._document.load(project, path, self._lock_or_why_not(path) if path else "", digest)
        self.opened.emit()

    def _lock_or_why_not(self, path: Path) -> str:
        if backup := as_backup(path):
            what = tr(
                "Read-only: this is the backup of {file} from {saved:dated}.",
                file=backup.original.name,
                saved=backup.saved,
            )
            self._document.notice.emit(what)
            return sentences(what, tr("To go back to it, open the project and choose File ▸ Restore a backup."))
        lock = ProjectLock(path)
        if not lock.take():
            holder, read_only, take_over = lock.holder(), tr("Open read-only"), tr("Take it over")
            question = tr(
                "{holder} has {file} open, so you get it read-only.\n\nTake it over only if their HTCP crashed "
                "or their PC is off.",
                holder=holder,
                file=path.name,
            )
            if (
                choose(self._window, question, read_only, take_over, escape=read_only) != take_over
                or not lock.take_over()
            ):
                return tr(
                    "Read-only: {holder} has {file} open. To make changes, open it again when they have closed "
                    "it, or use Save as.",
                    holder=holder,
                    file=path.name,
                )
        self._lock = lock
        return ""

    def _lock_answered(self, held: object) -> None:
        lock, self._checking = self._checking, None
        if lock and lock is self._lock:
            if held is False and not self._document.read_only:
                self._lose_lock(lock)
                self._document.refused.emit(self._document.read_only)
            elif held is True and self._document.read_only:  # they have closed it again
                self._document.read_only = ""
                self._document.changed.emit()
        self.lock_checked.emit()

    def _lose_lock(self, lock: ProjectLock) -> None:
        taken = tr("Read-only: {holder} has taken this project over.", holder=lock.holder())
        self._document.read_only = sentences(taken, tr("Your work is still in this window. To keep it, use Save as."))
        self._document.changed.emit()

    def _swap_lock(self, lock: ProjectLock | None) -> None:
        if self._lock:
            self._lock.release()
        self._lock = lock

    def _changed_on_disk(self, path: Path) -> bool:
        try:
            return digest_of(read_bytes(path, MOST_BYTES)) != self._document.digest
        except InputError:
            return _is_there(path)

    def _back_up_what_is_there(self, path: Path) -> bool:
        kept = _keep_present(path, damaged=self._damaged and path == self._document.path)
        question = tr("The present {file} could not be kept as a backup.", file=path.name)
        cancel = tr("Cancel")
        return kept or choose(self._window, question, cancel, tr("Replace it anyway"), escape=cancel) != cancel

    def _write(self, path: Path) -> bool:
        document = self._document
        # What was opened read-only does not know yet which charge numbers have been given since.
        project = recall_numbers(document.project, path) if document.read_only else document.project
        try:
            content = pack(project)
            write_atomically(path, content)
        except InputError as error:
            safe = tr("Your work is still in this window, and any earlier file is whole. Try again, or use Save as.")
            warn(self._window, f"{error}\n\n{safe}")
            return False
        left_behind = bring_originals(project, document.path, path)
        document.path, document.read_only, document.digest = path, "", digest_of(content)
        self._damaged = False
        document.note_fact(project)
        document.seal_records()
        if project.issues:
            document.store_numbers()
        self._document.undo_stack.setClean()
        note_recent(path)
        backed_up = keep_backup(path, content)
        self._document.notice.emit(
            tr("Saved {path}", path=path)
            if backed_up
            else tr("Saved {path}, but no backup could be kept beside it.", path=path)
        )
        self.saved.emit()
        if left_behind:
            said = tr(
                "The project is saved, with its charts. But these originals could not be copied to {folder}: "
                "{names:some}. Attach the same files again.",
                folder=folder_of(path),
                names=left_behind,
            )
            warn(self._window, said)
        return True

    def _offer_backup(self, path: Path, cause: str, digest: str) -> bool:
        """It opens under the project's own name. The file itself changes only with the next save."""
        for backup in backups_of(path):
            try:
                project = read_project(backup.path)
            except InputError:
                continue
            question = f"{cause}\n\n" + tr("There is a backup from {saved:when}.", saved=backup.saved)
            if not agrees(self._window, question, tr("Open the backup")):
                return False
            self._take_up(project, path, digest)
            self._damaged = bool(digest)
            self._document.undo_stack.resetClean()
            return True
        warn(self._window, cause)
        return False

    def _keep_copy(self) -> None:
        if self._document.modified:
            origin = Origin(str(self._document.path or ""), self._document.digest)
            self.autosave.keep(self._document.project, origin)
        else:
            self.autosave.discard()


def _keep_present(path: Path, damaged: bool = False) -> bool:
    """Whether the file that a save is about to replace is among the backups."""
    if not _is_there(path):
        return True
    with contextlib.suppress(InputError, OSError, OverflowError, ValueError):
        content, saved = read_bytes(path, MOST_BYTES), max(86_400, long_path(path).stat().st_mtime)
        return keep_damaged(path, content) if damaged else keep_backup(path, content, datetime.fromtimestamp(saved))
    return False


def _is_there(path: Path) -> bool:
    try:
        return long_path(path).is_file()
    except OSError:
        return False
