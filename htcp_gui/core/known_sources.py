"""The sources of orders that this user has used. A project from someone else reaches out to nothing by itself."""

from hashlib import sha256

from htcp_engine.model.erp_link import QuerySource, Source
from htcp_gui.core.preferences import preferences

_KEY = "known_sources"
_MOST = 200


def is_known(source: Source) -> bool:
    return _digest(source) in _known()


def note_known(source: Source) -> None:
    digest = _digest(source)
    preferences().setValue(_KEY, " ".join([digest, *(one for one in _known() if one != digest)][:_MOST]))


def _known() -> list[str]:
    return str(preferences().value(_KEY, "")).split()


def _digest(source: Source) -> str:
    what = (source.connection, source.query) if isinstance(source, QuerySource) else source.path
    return sha256(ascii(what).encode()).hexdigest()[:32]
