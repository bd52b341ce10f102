"""The sources and export folders that this user has used. A project from someone else reaches out to none by itself."""

from hashlib import sha256
from typing import NamedTuple

from htcp_engine.model.erp_link import QuerySource, Source
from htcp_gui.core.preferences import preferences

_KEY = "known_sources"
_MOST = 200


class ExportFolder(NamedTuple):
    path: str


def is_known(source: Source | ExportFolder) -> bool:
    return _digest(source) in _known()


def note_known(source: Source | ExportFolder) -> None:
    digest = _digest(source)
    preferences().setValue(_KEY, " ".join([digest, *(one for one in _known() if one != digest)][:_MOST]))


def _known() -> list[str]:
    return str(preferences().value(_KEY, "")).split()


def _digest(source: Source | ExportFolder) -> str:
    what: object = (source.connection, source.query) if isinstance(source, QuerySource) else source.path
    if isinstance(source, ExportFolder):  # leave to read a folder is no leave to write there
        what = "export", what
    return sha256(ascii(what).encode()).hexdigest()[:32]
