"""The current project, its undo stack, and what is selected in it. Views draw from here and edit through here."""

import getpass
from collections.abc import Callable, Iterable
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from htcp_engine.errors import InputError
from htcp_engine.files.charge_numbers import recall_numbers, store_numbers
from htcp_engine.model.clock import on_clock
from htcp_engine.model.problem import now
from htcp_engine.model.project import Project
from htcp_engine.project.execution.intake import carry_reports
from htcp_engine.project.execution.trail import with_trail
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.project.state.revisions import carry_over
from htcp_engine.text.units import Units

UNDO_STEPS = 200


def user_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # a PC that names no user
        return ""


class Document(QObject):
    changed = Signal()
    loaded = Signal()  # another project, or another copy of it, has taken the place of the last
    selection_changed = Signal()
    refused = Signal(str)  # an edit could not be made; the window shows why
    notice = Signal(str)  # a passing word for the status bar
    sent_back = Signal(object)  # the lines that the planner has just moved back to waiting
    page_wanted = Signal(str)  # "orders", "board", "timetable" or "history"

    def __init__(
        self, project: Project, clock: Callable[[], datetime] | None = None, parent: QObject | None = None
    ) -> None:
        super().__init__(parent)
        self.clock = clock
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(UNDO_STEPS)
        self.path: Path | None = None
        self.digest = ""  # of that file, as it was last read or written
        self.read_only = ""  # or why nothing can be changed
        self.selected_charges: tuple[int, ...] = ()  # keys
        self.selected_lines: tuple[str, ...] = ()
        self._project_state = state_of(project)
        self._sealed = project

    def now(self) -> datetime:
        """On the shop's clock, wherever this PC is."""
        zone = self.project.settings.planning.time_zone
        return on_clock(self.clock(), zone) if self.clock else now(zone)

    @property
    def project(self) -> Project:
        return self._project_state.project

    @property
    def state(self) -> ProjectState:
        return self._project_state

    @property
    def units(self) -> Units:
        return self.project.settings.units

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    def load(self, project: Project, path: Path | None = None, read_only: str = "", digest: str = "") -> None:
        """Begin afresh with another project."""
        self.path, self.read_only, self.digest = path, read_only, digest
        self._sealed = project
        self.undo_stack.clear()
        self.select()
        # Nothing is stored yet: a mere look at an old copy must not raise the live project's revisions.
        self._show(project if read_only else recall_numbers(project, path))
        self.loaded.emit()

    def edit(self, label: str, change: Callable[[Project], Project]) -> bool:
        """One step of undo. False, with `refused` sent, if it is read-only or `change` raises InputError."""
        if self.read_only:
            self.refused.emit(self.read_only)
            return False
        try:
            project = change(self.project)
        except InputError as error:
            self.refused.emit(str(error))
            return False
        if project is not self.project and project != self.project:
            self.undo_stack.push(_Swap(label, self._replace, self.project, project))
        return True

    def note_fact(self, project: Project) -> None:
        """For what can't be undone, such as that a sheet was printed. `_replace` must keep it through undo."""
        if not self.read_only and project != self.project:
            self.undo_stack.resetClean()
            self._replace(project)

    def seal_records(self) -> None:
        """They have been saved or printed. From now on, not even undo changes one without a trace."""
        self._sealed = self.project

    def restored(self, backup: Project) -> Project:
        """The backup, with a trace of every record that it lacks or has otherwise, saved or not."""
        self.seal_records()
        return with_trail(backup, self._sealed, user_name(), self.now(), "backup")

    def select(self, charges: Iterable[int] = (), lines: Iterable[str] = ()) -> None:
        selection = tuple(charges), tuple(lines)
        if selection != (self.selected_charges, self.selected_lines):
            self.selected_charges, self.selected_lines = selection
            self.selection_changed.emit()

    def _replace(self, project: Project) -> None:
        issues = self.project.issues
        project = with_trail(carry_reports(project, self.project), self._sealed, user_name(), self.now(), "undo")
        self._show(carry_over(project, self.project))
        if self.project.issues != issues:
            self.store_numbers()

    def store_numbers(self) -> None:
        try:
            store_numbers(self.project, self.path)
        except InputError as error:
            self.refused.emit(str(error))

    def _show(self, project: Project) -> None:
        self._project_state = state_of(project)
        selected = self.selected_charges
        self.selected_charges = tuple(key for key in selected if key in self._project_state.positions)
        self.changed.emit()
        if selected != self.selected_charges:
            self.selection_changed.emit()


class _Swap(QUndoCommand):
    def __init__(self, label: str, show: Callable[[Project], None], old: Project, new: Project) -> None:
        super().__init__(label.replace("&", "&&").replace("\n", " "))
        self._show, self._old, self._new = show, old, new

    def undo(self) -> None:
        self._show(self._old)

    def redo(self) -> None:
        self._show(self._new)
