"""Remembers the choices for a layout of file, so that tomorrow's needs no questions: on this PC, and in the project."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

import msgspec

from htcp_engine.files.disk import write_atomically
from htcp_engine.files.orders.fields import FIELDS
from htcp_engine.files.orders.headings import read_heading
from htcp_engine.files.orders.words import key
from htcp_engine.model.choices import UNUSED, Choices
from htcp_engine.model.project import Project
from htcp_engine.places import user_folder

_project: ContextVar[Project | None] = ContextVar("project", default=None)


@contextmanager
def reading_for(project: Project) -> Iterator[None]:
    """Its choices go before this PC's, since its orders have their numbers from them."""
    token = _project.set(project)
    try:
        yield
    finally:
        _project.reset(token)


def with_choices(project: Project, headings: Sequence[str], choices: Choices) -> Project:
    kept = project.import_choices | {_layout(headings): choices.but(swapped=None)}
    changed = any(headings) and kept != project.import_choices
    return msgspec.structs.replace(project, import_choices=kept) if changed else project


def remembered(headings: Sequence[str]) -> Choices | None:
    project = _project.get()
    choices = project.import_choices.get(_layout(headings)) if project else None
    try:
        choices = choices or msgspec.json.decode(_file(headings).read_bytes(), type=Choices)
    except (OSError, ValueError):
        return None  # never seen, or the note is damaged: the planner is asked again
    if not all(name in FIELDS or name == UNUSED for name in choices.columns.values()):
        return None
    # Release 1 had no field for the open quantity, so such a column could only be chosen as the quantity.
    mistaken = {
        index: "open_quantity"
        for index, text in enumerate(headings)
        if choices.columns.get(index) == "quantity" and "open_quantity" in read_heading(text).ranks
    }
    return choices if "open_quantity" in choices.columns.values() else choices.but(columns=choices.columns | mistaken)


def remember(headings: Sequence[str], choices: Choices) -> None:
    """A file with no headings has nothing to know it again by."""
    if any(headings):
        path = _file(headings)
        with suppress(OSError):  # writing says why
            path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, msgspec.json.encode(choices.but(swapped=None)))


def _layout(headings: Sequence[str]) -> str:
    """A layout is its headings, with their units, in their order."""
    return hashlib.sha256("\n".join(map(key, headings)).encode()).hexdigest()[:32]


def _file(headings: Sequence[str]) -> Path:
    return user_folder("data") / "layouts" / f"{_layout(headings)}.json"
