"""Where the shipped resources and the user's own folders are."""

import os
from pathlib import Path
from typing import Literal

from platformdirs import PlatformDirs

_PACKAGE = Path(__file__).parent
# A wheel carries the resources inside the package; a checkout has them beside it.
_RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"


def resource(name: str) -> Path:
    return _RESOURCES / name


def user_folder(kind: Literal["data", "cache", "log"]) -> Path:
    """One of the user's folders, which may not exist yet. HTCP_HOME moves data and log, HTCP_CACHE the cache."""
    if moved := os.environ.get("HTCP_CACHE" if kind == "cache" else "HTCP_HOME"):
        return Path(moved) / kind
    folders = PlatformDirs("HTCP", appauthor=False)
    return {"data": folders.user_data_path, "cache": folders.user_cache_path, "log": folders.user_log_path}[kind]
