"""The PDFs in the operators' folder: whether a file may write them, and bringing them up to date."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from htcp_engine.errors import InputError
from htcp_engine.files import live_project
from htcp_engine.files.disk import names_in, read_bytes, write_atomically
from htcp_engine.files.project_file import MOST_BYTES, digest_of
from htcp_engine.files.windows import long_path
from htcp_engine.model.digest import short_digest
from htcp_engine.text.translation import tr
from htcp_gui.sheets.load_sheet import load_sheet
from htcp_gui.sheets.pdf import pdf_bytes
from htcp_gui.sheets.wording import Wording

_OUR_NAMES = re.compile(r"(Charge \d+ rev \d+)( \(\d+\))?\.pdf")


@dataclass(frozen=True)
class FolderStock:
    """What a folder should hold, by the project in one file."""

    folder: Path
    project: str
    path: Path | None
    digest: str  # of that file, as it was last read or written
    paper: str = ""
    sheets: Sequence[Wording] = ()

    @property
    def titles(self) -> frozenset[str]:
        return frozenset(map(_title, self.sheets))


@dataclass(frozen=True)
class FolderVisit:
    """What came of looking at the folder."""

    refusal: str = ""  # why this file may not write there
    can_take_over: bool = False
    moved_from: str = ""
    found: frozenset[str] = frozenset()  # the titles of the project's sheets, before any change
    fault: str = ""


def visit(stock: FolderStock, now: datetime, take_over: bool = False, trusted: bool = False) -> FolderVisit:
    """Restocks the folder if this is the live project. `take_over` makes it that, and so does `trusted` if none is."""
    try:
        present = set(filter(_OUR_NAMES.fullmatch, names_in(stock.folder)))
    except (OSError, ValueError):
        raise InputError(tr("{path} is missing, or its drive is not connected.", path=stock.folder)) from None
    if _saved_by_another(stock):
        return FolderVisit(
            tr("The project's file has changed on the disk since this window read it. Open it again, or save.")
        )
    faults: list[str] = []
    ours = _our_sheets(stock, present, faults)
    found = frozenset(_OUR_NAMES.sub(r"\1", name) for name in ours)
    marked, own = live_project.read_mark(stock.folder, stock.project), live_project.mark_for(stock.path, stock.digest)
    moved_from = ""
    if not take_over and marked and not live_project.same_file(marked, own):
        if not live_project.was_moved(marked, own):
            return FolderVisit(_as_copy(marked, own), True)
        moved_from = marked.path
    if not (take_over or marked or trusted) and not _could_be_live(stock, found):
        return FolderVisit(
            tr("This may be an old copy: later work was done on this project than the file holds."), True
        )
    if marked != own:
        live_project.write_mark(stock.folder, stock.project, own)
    _restock(stock, ours, present, now, faults)
    return FolderVisit(moved_from=moved_from, found=found, fault=faults[0] if faults else "")


def _as_copy(marked: live_project.ProjectMark, own: live_project.ProjectMark) -> str:
    path = marked.path or tr("not saved yet")
    if marked.computer == own.computer:
        return tr("This is a copy. The live project is {path}.", path=path)
    return tr("This is a copy. The live project is {path}, last used on {pc}.", path=path, pc=marked.computer)


def _saved_by_another(stock: FolderStock) -> bool:
    """A colleague has taken the project over, or recovered work is older than the file."""
    try:
        return bool(stock.path and stock.digest and digest_of(read_bytes(stock.path, MOST_BYTES)) != stock.digest)
    except InputError:
        return False


def _could_be_live(stock: FolderStock, found: frozenset[str]) -> bool:
    """Where no file is marked: the folder is new, was emptied, or was filled by a version that left no mark."""
    if not found <= stock.titles:
        return False
    try:
        return not (stock.path and live_project.is_outdated(stock.path))
    except InputError:
        return found == stock.titles


def _our_sheets(stock: FolderStock, present: set[str], faults: list[str]) -> dict[str, str]:
    """The files that this project wrote, each with the digest of what it says."""
    ours = {}
    for name in sorted(present):
        try:
            content = read_bytes(stock.folder / name, MOST_BYTES)
        except InputError as error:
            faults.append(str(error))
            continue
        _, signed, rest = content.partition(_signature(stock, name).encode("utf-16-be"))
        if signed:
            whole = content.rstrip().endswith(b"%%EOF")
            ours[name] = rest[: 2 * len(short_digest(""))].decode("utf-16-be", "replace") if whole else ""
    return ours


def _restock(stock: FolderStock, ours: dict[str, str], present: set[str], now: datetime, faults: list[str]) -> None:
    """Outdated sheets go first: no sheet is better than a wrong one. One file that fails doesn't stop the rest."""
    wanted = {short_digest(repr((sheet, stock.paper))): sheet for sheet in stock.sheets}
    for name, says in ours.items():
        try:
            if not wanted.pop(says, None):
                long_path(stock.folder / name).unlink(missing_ok=True)
                present.remove(name)
        except OSError:
            faults.append(tr("{name} is out of date, and can't be removed: someone may have it open.", name=name))
    for says, sheet in wanted.items():
        name = next(name for name in _names(sheet) if name not in present)
        try:
            pages = load_sheet(sheet, stock.paper)
            content = pdf_bytes(pages, pages[0].format, sheet.name, now, _signature(stock, name) + says)
            write_atomically(stock.folder / name, content)
        except InputError as error:
            faults.append(str(error))


def _title(sheet: Wording) -> str:
    """The same in every language: it is how a sheet is found again."""
    return f"Charge {sheet.number} rev {sheet.revision}"


def _names(sheet: Wording) -> Iterator[str]:
    yield f"{_title(sheet)}.pdf"
    yield from (f"{_title(sheet)} ({copy}).pdf" for copy in count(2))


def _signature(stock: FolderStock, name: str) -> str:
    """Goes into the PDF as its creator. No file of another project has it, and no renamed copy."""
    return f"HTCP {short_digest(stock.project + name)} "
