"""Earlier saves of a project, in a folder beside it: the last few, and one for each recent day and week."""

import contextlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from htcp_engine.errors import InputError
from htcp_engine.files.disk import names_if_any, read_bytes, write_atomically
from htcp_engine.files.project_file import MOST_BYTES, SUFFIX
from htcp_engine.files.windows import long_path

FOLDER = "HTCP backups"
KEPT, DAYS, WEEKS = 10, 14, 13
_STAMP = "%Y-%m-%d %H.%M.%S"
_NAME = re.compile(r"(.*) (\d{4}-\d\d-\d\d \d\d\.\d\d\.\d\d)" + re.escape(SUFFIX))


@dataclass(frozen=True)
class Backup:
    saved: datetime
    path: Path
    original: Path  # the project that it is a backup of


def as_backup(path: Path) -> Backup | None:
    """None unless it is in a folder of backups, and is named like one."""
    if path.parent.name.casefold() == FOLDER.casefold() and (match := _NAME.fullmatch(path.name)):
        with contextlib.suppress(ValueError):
            return Backup(datetime.strptime(match[2], _STAMP), path, path.parent.parent / f"{match[1]}{SUFFIX}")
    return None


def backups_beside(path: Path) -> list[Backup]:
    """Of every project in the same folder, newest first."""
    folder = path.parent / FOLDER
    found = filter(None, [as_backup(folder / name) for name in names_if_any(folder)])
    return sorted(found, key=lambda backup: backup.saved, reverse=True)


def backups_of(path: Path) -> list[Backup]:
    """Newest first."""
    return [backup for backup in backups_beside(path) if backup.original == path.with_suffix(SUFFIX)]


def keep_backup(path: Path, content: bytes, saved: datetime | None = None) -> bool:
    """False if it could not be kept, which must not spoil the save itself. What is kept already is not kept twice."""
    older = backups_of(path)
    with contextlib.suppress(InputError):
        if older and read_bytes(older[0].path, MOST_BYTES) == content:
            return True
    saved = min(saved or datetime.max, datetime.now())
    if older:  # always later than the last, or two saves in a second, or a clock set back, would cost the newest
        saved = max(saved, older[0].saved + timedelta(seconds=1))
    if not _store(path, f"{saved:{_STAMP}}", content):
        return False
    kept = _worth_keeping([saved, *(backup.saved for backup in older)])
    for backup in older:
        if backup.saved not in kept:
            with contextlib.suppress(OSError):
                long_path(backup.path).unlink()
    return True


def keep_damaged(path: Path, content: bytes) -> bool:
    """Under a name that is never offered for restoring, and never removed."""
    return _store(path, f"{datetime.now():{_STAMP}} damaged", content)


def _store(path: Path, label: str, content: bytes) -> bool:
    try:
        long_path(path.parent / FOLDER).mkdir(exist_ok=True)
        write_atomically(path.parent / FOLDER / f"{path.stem} {label}{SUFFIX}", content)
    except (OSError, InputError):
        return False
    return True


def _worth_keeping(newest_first: Sequence[datetime]) -> set[datetime]:
    """Only days and weeks with a save count, so neither a holiday nor a wrong clock empties the folder."""
    last_of_day = {saved.date(): saved for saved in reversed(newest_first)}
    last_of_week = {saved.isocalendar()[:2]: saved for saved in reversed(newest_first)}
    first_today = min(saved for saved in newest_first if saved.date() == newest_first[0].date())
    by_age = (*list(last_of_day.values())[-DAYS:], *list(last_of_week.values())[-WEEKS:])
    return {*newest_first[:KEPT], first_today, *by_age}
