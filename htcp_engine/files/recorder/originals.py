"""The recorders' own files. Each is written once, under its hash, so that saving a project never rewrites one.

They are kept in a folder beside the project. Until a project has a file, they wait in the user's own folder.
"""

import contextlib
import re
from pathlib import Path

from htcp_engine.errors import InputError
from htcp_engine.files.backups import as_backup
from htcp_engine.files.disk import names_if_any, read_bytes, write_atomically
from htcp_engine.files.project_file import digest_of
from htcp_engine.files.windows import long_path
from htcp_engine.model.chart import Original
from htcp_engine.model.project import Project
from htcp_engine.places import user_folder
from htcp_engine.text.translation import tr

FOLDER = "HTCP charts"
MOST_BYTES = 250_000_000  # of all the files of a run


def original_of(path: Path, content: bytes) -> Original:
    return Original(path.name.encode(errors="replace").decode(), digest_of(content))


def folder_of(project_path: Path | None) -> Path:
    if project_path is None:
        return user_folder("data") / "charts"
    backup = as_backup(project_path)
    return (backup.original if backup else project_path).parent / FOLDER


def keep_original(original: Original, content: bytes, project_path: Path | None) -> None:
    """A copy that has been altered is replaced."""
    path = folder_of(project_path) / _file_name(original)
    with contextlib.suppress(InputError):
        if read_bytes(path, MOST_BYTES) == content:
            return
    with contextlib.suppress(OSError):  # writing then says what is wrong
        long_path(path.parent).mkdir(parents=project_path is None, exist_ok=True)
    write_atomically(path, content)


def read_original(original: Original, project_path: Path | None) -> bytes:
    """Only ever the very bytes that were attached."""
    altered = None
    for folder in (folder_of(project_path), folder_of(None)):
        with contextlib.suppress(InputError):
            content = read_bytes(folder / _file_name(original), MOST_BYTES)
            if digest_of(content) == original.sha256:
                return content
            altered = altered or folder
    if altered:
        said = tr("The copy of {name} in {folder} has been altered.", name=original.name, folder=altered)
    else:
        said = tr("The copy of {name} is missing from {folder}.", name=original.name, folder=folder_of(project_path))
    raise InputError(
        f"{said}\n\n" + tr("The chart and its findings are whole. To mend it, attach the same file again.")
    )


def bring_originals(project: Project, old_path: Path | None, new_path: Path) -> list[str]:
    """After a save: copies those that are not beside the project yet. Gives the names of any that it could not."""
    records = (*project.history, *project.taken_back)
    wanted = {one for record in records if record.recording for one in record.recording.originals}
    if not wanted:
        return []
    there, failed = set(names_if_any(folder_of(new_path))), []
    moved = folder_of(old_path) != folder_of(new_path)
    waiting = set(names_if_any(folder_of(None)))
    for original in wanted:
        name = _file_name(original)
        if name not in there and (moved or name in waiting):
            try:
                keep_original(original, read_original(original, old_path), new_path)
            except InputError:
                failed.append(original.name)
    return sorted(failed)


def _file_name(original: Original) -> str:
    """Its own name is there for people. Whatever a project says, it can't lead out of the folder."""
    return f"{original.sha256[:16]} {re.sub(r'[^0-9A-Za-z_.-]', '_', original.name)[-60:].rstrip('.')}"
