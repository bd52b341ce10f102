"""Brings a project that an earlier release saved up to the present format, one version at a time."""

from collections.abc import Callable
from typing import Any

import msgspec

from htcp_engine.text.translation import tr

Document = dict[str, Any]  # the `project` of the file, as plain JSON


def _from_1(project: Document) -> Document:
    """Format 2 only adds keys, each with a default that means what format 1 meant."""
    return project


# By the version that each one reads. It gives the next version.
MIGRATIONS: dict[int, Callable[[Document], Document]] = {1: _from_1}
FORMAT_VERSION = max(MIGRATIONS) + 1


def migrated(body: bytes, version: int) -> bytes:
    """ValueError where the version never existed, or the document is not of that version."""
    if version == FORMAT_VERSION:
        return body
    if version not in MIGRATIONS:
        raise ValueError(tr("there is no format version {version}.", version=version))
    project = msgspec.json.decode(body, type=Document)
    for step in range(version, FORMAT_VERSION):
        try:
            project = MIGRATIONS[step](project)
        except (AttributeError, KeyError, TypeError) as error:
            raise ValueError(tr("it is not a project of format version {version}.", version=step)) from error
    return msgspec.json.encode(project)
