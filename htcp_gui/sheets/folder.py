"""Keeps a folder holding one PDF of each released charge, at its present revision."""

import contextlib
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from htcp_engine.errors import InputError
from htcp_engine.text.translation import tr
from htcp_engine.text.units import as_people_count, sentences, some_of
from htcp_gui.core.document import Document
from htcp_gui.core.worker import Worker
from htcp_gui.sheets.stock import FolderStock, FolderVisit, visit
from htcp_gui.sheets.wording import wording

_SETTLE_MS = 200
_AGAIN_MS = 30_000
_MOST_NAMED = 6


class SheetFolder(QObject):
    """The disk is touched only off the window's thread, where a lost drive can take its time."""

    trouble = Signal(str)  # once for each spell of it, and "" when it is over
    reported = Signal(str)  # a difference was repaired, or the project has moved
    settled = Signal()  # an attempt has ended, well or not

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent or document)
        self._document = document
        self.refusal = ""  # why this file does not write to the folder
        self.can_take_over = False
        self.live: FolderStock | None = None  # the last that was written as the live project
        self._tried: FolderStock | None = None
        self._visiting: FolderStock | None = None
        self._expected: frozenset[str] | None = None  # what the folder should be found to hold. None: unknown
        self._afresh = True
        self._compared: FolderStock | None = None
        self._named_on_opening = self._named()
        self._busy = self._failing = self._taking_over = False
        self._soon = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._soon.timeout.connect(self._look)
        self._again = QTimer(self, singleShot=True, interval=_AGAIN_MS)
        self._again.timeout.connect(self.try_again)
        document.changed.connect(self._soon.start)
        document.loaded.connect(self._begin_afresh)
        self._soon.start()

    def try_again(self) -> None:
        self._tried = None
        self._look()

    def take_over(self) -> None:
        """Makes this file the live project."""
        self._taking_over = True
        self.compare()

    def compare(self) -> None:
        """Reports every difference between the folder and the project as it is now."""
        # Noted now: a visit may be under way, and an edit made before the next one is no difference.
        self._afresh, self._compared = True, self._wanted()
        self.try_again()

    def _begin_afresh(self) -> None:
        self.live = self._tried = self._visiting = self._compared = None
        self._afresh, self._taking_over, self.refusal = True, False, ""
        self._named_on_opening = self._named()

    def _look(self) -> None:
        if self._busy:
            return
        new, now = self._wanted(), self._document.now()
        # Sheets left behind in a folder that is no longer kept up would go out of date unseen.
        live, take_over = self.live, self._taking_over
        if live and live.path and live.path != self._document.path and not take_over:
            live = None  # saved under another name, as a copy
        left = live if live and not self._document.read_only and not (new and live.folder == new.folder) else None
        trusted = bool(live) or self._named() != self._named_on_opening
        if new is None and left is None:
            self._tried, self._afresh = None, False
            if self.refusal or self._failing:
                self.refusal = ""
                self._ended("")
            return
        if new and new == self._tried:
            return
        if self._afresh or left:
            self._expected = (self._compared or new).titles if new and self._afresh else None
            self._compared = None

        def job(*_: object) -> FolderVisit:
            if left:
                with contextlib.suppress(InputError):
                    visit(replace(left, sheets=(), digest=""), now)
            return visit(new, now, take_over, trusted) if new else FolderVisit()

        self._tried = self._visiting = new
        self._busy, self._afresh = True, False
        if left:
            self.live = None
        worker = Worker(job)
        worker.done.connect(self._visited)
        worker.failed.connect(self._ended)
        worker.begin()

    def _named(self) -> str:
        """Explorer's "Copy as path" puts quotes round it."""
        return self._document.project.settings.shop.sheets_folder.strip().strip('"')

    def _wanted(self) -> FolderStock | None:
        document = self._document
        project, shop = document.project, document.project.settings.shop
        named = self._named()
        if not named or document.read_only:
            return None
        folder = (document.path.parent if document.path else Path()) / named
        sheets = [wording(document.state, charge.key) for charge in project.charges if charge.on_floor]
        return FolderStock(folder, project.id, document.path, document.digest, shop.paper, sheets)

    def _visited(self, seen: FolderVisit) -> None:
        stock, document = self._visiting, self._document
        saved_since = stock and (stock.path, stock.digest) != (document.path, document.digest)
        if stock and not (seen.refusal and saved_since):  # or the next look will tell
            self.refusal, self.can_take_over = seen.refusal, seen.can_take_over
            self.live = None if seen.refusal else stock
            if not seen.refusal:
                self._taking_over = self._taking_over and bool(saved_since)
                self._report(stock, seen)
        self._ended(seen.fault)

    def _report(self, stock: FolderStock, seen: FolderVisit) -> None:
        expected, self._expected = self._expected, None if seen.fault else stock.titles
        said = (
            [tr("This file is now the live project: it was {path}.", path=seen.moved_from)] if seen.moved_from else []
        )
        if expected is not None and not seen.fault:
            removed, added = seen.found - expected - stock.titles, (expected - seen.found) & stock.titles
            if removed or added:
                self._document.store_numbers()  # opening may have raised a revision, and now it is on the floor
                said.append(tr("The operators' folder did not match this project, and has been put right."))
            if added:
                said.append(tr("Added: {sheets}.", sheets=_listed(added)))
            if removed:
                said.append(tr("Removed: {sheets}. Take any printed copies off the floor.", sheets=_listed(removed)))
        if said:
            self.reported.emit(sentences(*said))

    def _ended(self, cause: str) -> None:
        self._busy = False
        if cause and not self._failing:
            self.trouble.emit(
                tr("The shared folder's load sheets are not up to date. {cause} HTCP keeps trying.", cause=cause)
            )
        elif self._failing and not cause:
            self.trouble.emit("")
        self._failing = bool(cause)
        self._again.start()  # also when all is well: someone may delete a sheet
        self._look()
        if not self._busy:
            self.settled.emit()


def _listed(titles: Iterable[str]) -> str:
    return some_of(sorted(titles, key=as_people_count), _MOST_NAMED)
