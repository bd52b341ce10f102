"""The .htcp file: a zip archive that holds one JSON document. docs/project-file.md describes it."""

import hashlib
import io
import json
import zipfile
from collections.abc import Iterator
from os import PathLike
from pathlib import Path

import msgspec

from htcp_engine.errors import InputError
from htcp_engine.files.disk import read_bytes, write_atomically
from htcp_engine.files.migrations import FORMAT_VERSION, migrated
from htcp_engine.files.settings_file import check_settings
from htcp_engine.model.clock import as_stored
from htcp_engine.model.columns import BOX, COLUMNS
from htcp_engine.model.project import Project
from htcp_engine.text.translation import tr
from htcp_engine.version import __version__

SUFFIX = ".htcp"
MOST_BYTES = 100_000_000
MOST_UNPACKED = 500_000_000
_MEMBER = "project.json"
_YEARS = range(1900, 5000)  # wider than what can be typed: a plan with no horizon may run on for a long time
_NAME_OFFSET = 30  # of the first member's name in a zip archive


class DamagedProject(InputError):
    """The file was read, and is no whole project. A backup may help."""


class _Envelope(msgspec.Struct):
    format: str
    version: int
    written_by: str
    project: msgspec.Raw


def is_project(path: str | PathLike[str]) -> bool:
    """By its name or its first bytes, so that a damaged project is still reported as one."""
    if Path(path).suffix.lower() == SUFFIX:
        return True
    try:
        with Path(path).open("rb") as file:
            head = file.read(_NAME_OFFSET + len(_MEMBER))
    except OSError:
        return False
    return head.startswith(b"PK") and head.endswith(_MEMBER.encode())


def read_project(path: str | PathLike[str]) -> Project:
    return unpack(read_bytes(Path(path), MOST_BYTES), Path(path))


def write_project(path: str | PathLike[str], project: Project) -> None:
    write_atomically(Path(path), pack(project))


def digest_of(content: bytes) -> str:
    """Tells one save of a file from another."""
    return hashlib.sha256(content).hexdigest()


def pack(project: Project) -> bytes:
    try:
        body = msgspec.json.encode(
            msgspec.to_builtins(project, str_keys=True, order="deterministic", enc_hook=as_stored)
        )
    except UnicodeEncodeError:  # half of a character, as a clipboard can deliver
        body = json.dumps(msgspec.to_builtins(project, enc_hook=as_stored), ensure_ascii=False).encode(errors="replace")
    try:
        _decode(body)
    except ValueError as error:
        raise InputError(
            tr("The project was not saved, because it would not open again: {cause}", cause=error)
        ) from None
    text = msgspec.json.encode(_Envelope("htcp", FORMAT_VERSION, __version__, msgspec.Raw(body)))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_MEMBER), text, zipfile.ZIP_DEFLATED, compresslevel=3)
    if len(text) > MOST_UNPACKED or packed.tell() > MOST_BYTES:
        raise InputError(
            tr("The project was not saved, because it is too large to open again. Delete finished orders.")
        )
    return packed.getvalue()


def unpack(content: bytes, path: Path) -> Project:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open(_MEMBER) as member:
            if archive.getinfo(_MEMBER).file_size > MOST_UNPACKED:
                raise InputError(
                    tr(
                        "{path} is too large: unpacked, the limit is {size} MB.",
                        path=path,
                        size=MOST_UNPACKED // 1000000,
                    )
                )
            envelope = msgspec.json.decode(member.read(MOST_UNPACKED), type=_Envelope)
    except InputError:
        raise
    except Exception:  # zipfile and its three decompressors each fail in their own way
        raise DamagedProject(
            tr("{path} is damaged, or is not an HTCP project. It was left as it is.", path=path)
        ) from None
    if envelope.version > FORMAT_VERSION:
        raise InputError(
            tr(
                "{path} was saved by a newer HTCP ({newer}); this is {version}. Install the newer one to open"
                " it. The file was left as it is.",
                path=path,
                newer=envelope.written_by,
                version=__version__,
            )
        )
    try:
        return _decode(migrated(bytes(envelope.project), envelope.version))
    except ValueError as error:
        raise DamagedProject(tr("{path} is damaged, and was left as it is: {cause}", path=path, cause=error)) from None


def _decode(body: bytes) -> Project:
    try:
        project = msgspec.json.decode(body, type=Project)
    except msgspec.ValidationError as error:
        raise ValueError(tr("an entry is missing or impossible ({cause}).", cause=error)) from None
    check_settings(project.settings)
    for fault in _faults(project):
        raise ValueError(fault)
    return project


def _faults(project: Project) -> Iterator[str]:
    for number, row in enumerate(project.rows, 1):
        if not (row.cells.keys() <= COLUMNS.keys() and row.unread.keys() <= COLUMNS.keys()):
            yield tr("row {number} has an unknown column.", number=number)
    if any(box.keys() - BOX for box in project.part_boxes.values()):
        yield tr("a part has an unknown dimension.")
    furnaces = {furnace.name for furnace in project.settings.furnaces}
    if any(charge.furnace not in furnaces for charge in project.charges):
        yield tr("a charge is on a furnace that is not in the settings.")
    charges = (*project.charges, *(record.charge for record in project.history))
    moments = (
        moment
        for c in charges
        for moment in (c.loaded, c.start, c.end, c.not_before, c.timer, *c.sheet_times, *(c.earliest or ()))
        if moment
    )
    dues = (outcome.due for record in project.history for outcome in record.outcomes if outcome.due)
    if any(due.tzinfo for due in dues) or any(
        moment.tzinfo or moment.year not in _YEARS for moment in (project.start, *moments)
    ):
        yield tr("a time is impossible, or has a time zone.")
