"""Undo and a restored backup can change a saved record. They leave a correction on it, like any other change."""

from datetime import datetime
from typing import Literal

from msgspec.structs import replace

from htcp_engine.model.project import Project
from htcp_engine.model.record import Correction, Record
from htcp_engine.project.execution.corrections import changes_between, stamp


def with_trail(project: Project, saved: Project, by: str, at: datetime, through: Literal["undo", "backup"]) -> Project:
    """`project`, with nothing lost of the records in `saved`. One that it no longer has goes to `taken_back`."""
    if project.id != saved.id or (project.history is saved.history and project.taken_back is saved.taken_back):
        return project
    entry = Correction(by=by, at=stamp(at), through=through)
    history = {record.charge.number: record for record in project.history}
    # The last correction of each of these says who took it back.
    gone = {record.charge.number: record for record in (*project.taken_back, *saved.taken_back)}
    earlier = (replace(record, corrections=record.corrections[:-1]) for record in saved.taken_back)
    touched = False
    for old in (*saved.history, *earlier):
        number = old.charge.number
        if (new := history.get(number)) is None:
            gone.setdefault(number, replace(old, corrections=(*old.corrections, entry)))
        elif new is not old and not _follows_from(new, old):
            cause = gone[number].corrections[-1] if number in gone else entry
            changes = changes_between(old, new)
            added = (replace(entry, through=cause.through, why=cause.why, changes=changes),) if changes else ()
            history[number], touched = replace(new, corrections=(*old.corrections, *added)), True
    taken_back = tuple(record for number, record in gone.items() if number not in history)
    if not touched and taken_back == project.taken_back:
        return project
    return replace(project, history=tuple(history.values()) if touched else project.history, taken_back=taken_back)


def _follows_from(new: Record, old: Record) -> bool:
    """Whether its own corrections lead from the old one to it."""
    known = len(old.corrections)
    if new.corrections[:known] != old.corrections:
        return False
    first_values = {(c.of, c.field): c.old for one in reversed(new.corrections[known:]) for c in one.changes}
    return all(first_values.get((change.of, change.field)) == change.old for change in changes_between(old, new))
