"""The highest charge number and the latest revisions of a project, kept outside its file.

They are written at once, not on saving, so that a crash, a backup or closing unsaved never frees a number.
"""

import contextlib
from pathlib import Path

import msgspec

from htcp_engine.errors import InputError
from htcp_engine.files.disk import read_bytes, write_atomically
from htcp_engine.model.charge import Issue
from htcp_engine.model.digest import short_digest
from htcp_engine.model.project import Project
from htcp_engine.model.value import Value
from htcp_engine.places import user_folder
from htcp_engine.project.state.revisions import with_issues
from htcp_engine.text.translation import tr

_MOST_BYTES = 10_000_000


class _Mark(Value, frozen=True):
    last_number: int
    issues: dict[int, Issue]


def recall_numbers(project: Project, path: Path | None) -> Project:
    """The project, aware of every number and revision that was given out. `path` is its file, if it has one."""
    for place in _places(project, path):
        # Missing or damaged: the other copy and the project itself still count.
        with contextlib.suppress(InputError, msgspec.DecodeError, UnicodeDecodeError):
            mark = msgspec.json.decode(read_bytes(place, _MOST_BYTES), type=_Mark)
            project = with_issues(project, mark.last_number, mark.issues)
    return project


def store_numbers(project: Project, path: Path | None) -> None:
    """Raises InputError if no copy at all can be written."""
    content = msgspec.json.encode(_Mark(project.last_number, project.issues))
    places, failures = _places(project, path), []
    with contextlib.suppress(OSError):
        places[0].parent.mkdir(parents=True, exist_ok=True)
    for place in places:
        try:
            write_atomically(place, content)
        except InputError as error:
            failures.append(error)
    if len(failures) == len(places):
        raise InputError(tr("Save now, or a charge number could be given twice. {cause}", cause=failures[0]))


def _places(project: Project, path: Path | None) -> list[Path]:
    """The user's own copy, and one beside the project for a colleague who opens it next."""
    name = short_digest(project.id)
    own = user_folder("data") / "numbers" / f"{name}.json"
    return [own, path.with_name(f".htcp-numbers-{name}.json")] if path else [own]
