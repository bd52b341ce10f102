"""The last few saves of a project, in a folder beside it."""

import contextlib
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from htcp_engine.errors import InputError
from htcp_engine.files.disk import write_atomically
from htcp_engine.files.project_file import SUFFIX

FOLDER = "HTCP backups"
KEPT = 10
_STAMP = "%Y-%m-%d %H.%M.%S"


@dataclass(frozen=True)
class Backup:
    saved: datetime
    path: Path


def backups_of(path: Path) -> list[Backup]:
    """Newest first."""
    name = re.compile(re.escape(path.stem) + r" (\d{4}-\d\d-\d\d \d\d\.\d\d\.\d\d)" + re.escape(SUFFIX))
    found = []
    with contextlib.suppress(OSError):
        for entry in (path.parent / FOLDER).iterdir():
            with contextlib.suppress(ValueError):
                if match := name.fullmatch(entry.name):
                    found.append(Backup(datetime.strptime(match[1], _STAMP), entry))
    return sorted(found, key=lambda backup: backup.saved, reverse=True)


def keep_backup(path: Path, content: bytes) -> bool:
    """False if it could not be kept, which must not spoil the save itself."""
    older = backups_of(path)
    # Always later than the last, or two saves in a second, or a clock set back, would cost the newest backup.
    saved = max([datetime.now(), *(backup.saved + timedelta(seconds=1) for backup in older[:1])])
    try:
        (path.parent / FOLDER).mkdir(exist_ok=True)
        write_atomically(path.parent / FOLDER / f"{path.stem} {saved:{_STAMP}}{SUFFIX}", content)
    except (OSError, InputError):
        return False
    for backup in older[KEPT - 1 :]:
        with contextlib.suppress(OSError):
            backup.path.unlink()
    return True
