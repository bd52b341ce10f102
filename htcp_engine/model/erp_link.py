"""Where a project's orders come from, and where its dates and results go. It never holds a password."""

from typing import Annotated

from msgspec import Meta

from htcp_engine.model.value import Value

QUERY_SECONDS = 60
MOST_QUERY_SECONDS = 3600


class FileSource(Value, frozen=True, tag="file"):
    path: str


class FolderSource(Value, frozen=True, tag="folder"):
    """The newest file in it."""

    path: str
    pattern: str = ""  # such as orders*.csv


class QuerySource(Value, frozen=True, tag="query"):
    connection: str
    query: str
    asks_for: tuple[str, ...] = ()  # the keys that were taken out of the connection for being secret, such as PWD
    seconds: Annotated[int, Meta(ge=1, le=MOST_QUERY_SECONDS)] = QUERY_SECONDS


Source = FileSource | FolderSource | QuerySource


class ErpLink(Value, frozen=True, kw_only=True):
    source: Source | None = None
    digest: str = ""  # of what was last imported from it
    modified: float = 0  # when that file was written, in seconds since 1970
    export_folder: str = ""
