"""Keeps a folder holding one PDF of each released charge, at its present revision."""

import contextlib
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from hashlib import blake2b
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from htcp_engine.errors import InputError
from htcp_engine.files.disk import read_bytes, write_atomically
from htcp_gui.document import Document
from htcp_gui.sheets.load_sheet import load_sheet
from htcp_gui.sheets.pdf import pdf_bytes
from htcp_gui.sheets.wording import Wording, wording
from htcp_gui.worker import Worker

_SETTLE_MS = 200
_RETRY_MS = 30_000
_MOST_BYTES = 100_000_000
_OUR_NAMES = re.compile(r"Charge \d+ rev \d+( \(\d+\))?\.pdf")


@dataclass(frozen=True)
class _Stock:
    """What a folder should hold for one project."""

    folder: Path
    project: str
    paper: str = ""
    sheets: Sequence[Wording] = ()


class SheetFolder(QObject):
    """The disk is touched only off the window's thread, where a lost drive can take its time."""

    trouble = Signal(str)  # once for each spell of it, and "" when it is over
    settled = Signal()  # an attempt has ended, well or not

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent or document)
        self._document = document
        self._tried: _Stock | None = None
        self._busy = self._failing = False
        self._soon = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._soon.timeout.connect(self._look)
        self._retry = QTimer(self, singleShot=True, interval=_RETRY_MS)
        self._retry.timeout.connect(self.try_again)
        document.changed.connect(self._soon.start)
        self._soon.start()

    def try_again(self) -> None:
        self._look(again=True)

    def _look(self, again: bool = False) -> None:
        if self._busy:
            return
        old, new, now = self._tried, self._wanted(), self._document.now()
        if new == old and not again:
            return
        # Sheets left behind in a folder that is no longer kept up would go out of date unseen.
        left = old if old and old.project == self._document.project.id and not self._document.read_only else None

        def job(*_: object) -> None:
            if left and (new is None or left.folder != new.folder):
                with contextlib.suppress(InputError):
                    _restock(_Stock(left.folder, left.project), now)
            if new:
                _restock(new, now)

        self._tried, self._busy = new, True
        worker = Worker(job)
        worker.done.connect(self._succeeded)
        worker.failed.connect(self._ended)
        worker.begin()

    def _wanted(self) -> _Stock | None:
        document = self._document
        project, shop = document.project, document.project.settings.shop
        named = shop.sheets_folder.strip().strip('"')  # Explorer's "Copy as path" puts quotes round it
        if not named or document.read_only:
            return None
        folder = (document.path.parent if document.path else Path()) / named
        sheets = [wording(document.standing, charge.key) for charge in project.charges if charge.on_floor]
        return _Stock(folder, project.id, shop.paper, sheets)

    def _succeeded(self) -> None:
        self._ended("")

    def _ended(self, cause: str) -> None:
        self._busy = False
        if cause and not self._failing:
            self.trouble.emit(f"The shared folder's load sheets are not up to date. {cause} HTCP keeps trying.")
        elif self._failing and not cause:
            self.trouble.emit("")
        self._failing = bool(cause)
        if cause:
            self._retry.start()
        else:
            self._retry.stop()
        self._look()
        if not self._busy:
            self.settled.emit()


def _restock(stock: _Stock, now: datetime) -> None:
    """Outdated sheets go first: no sheet is better than a wrong one. One file that fails doesn't stop the rest."""
    try:
        present = set(filter(_OUR_NAMES.fullmatch, os.listdir(stock.folder)))  # noqa: PTH208
    except (OSError, ValueError):
        raise InputError(f"{stock.folder} is missing, or its drive is not connected.") from None
    wanted = {_digest(repr((sheet, stock.paper))): sheet for sheet in stock.sheets}
    faults = []
    for name in sorted(present):
        try:
            says = _signed_content(stock, name)
            if says and not wanted.pop(says, None):
                (stock.folder / name).unlink(missing_ok=True)
                present.remove(name)
        except InputError as error:
            faults.append(str(error))
        except OSError:
            faults.append(f"{name} is out of date, and can't be removed: someone may have it open.")
    for says, sheet in wanted.items():
        name = next(name for name in _names(sheet) if name not in present)
        try:
            pages = load_sheet(sheet, stock.paper)
            content = pdf_bytes(pages, pages[0].format, sheet.name, now, _signature(stock, name) + says)
            write_atomically(stock.folder / name, content)
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError(faults[0])


def _names(sheet: Wording) -> Iterator[str]:
    stem = f"Charge {sheet.number} rev {sheet.revision}"
    yield f"{stem}.pdf"
    yield from (f"{stem} ({copy}).pdf" for copy in count(2))


def _signature(stock: _Stock, name: str) -> str:
    """Goes into the PDF as its creator. No file of another project has it, and no renamed copy."""
    return f"HTCP {_digest(stock.project + name)} "


def _signed_content(stock: _Stock, name: str) -> str | None:
    """The digest of what the sheet says, if this project wrote the file."""
    content = read_bytes(stock.folder / name, _MOST_BYTES)
    _, signed, rest = content.partition(_signature(stock, name).encode("utf-16-be"))
    return rest[: 2 * len(_digest(""))].decode("utf-16-be", "replace") if signed else None


def _digest(text: str) -> str:
    return blake2b(text.encode("utf-8", "backslashreplace"), digest_size=8).hexdigest()
