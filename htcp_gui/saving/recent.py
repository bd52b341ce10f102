"""The projects that this user had open last."""

import json
from pathlib import Path

from htcp_gui.core.preferences import preferences

_KEPT = 8


def recent_files() -> list[Path]:
    """Newest first. They are not looked for: a drive that is gone can take half a minute to say so."""
    try:
        return [Path(name) for name in json.loads(str(preferences().value("recent", "[]")))]
    except (ValueError, TypeError):
        return []


def note_recent(path: Path) -> None:
    paths = [path, *(other for other in recent_files() if other != path)][:_KEPT]
    preferences().setValue("recent", json.dumps([str(one) for one in paths]))
