"""Fetches the sheets that a source has now, and notes in the project what was imported."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from htcp_engine.files.disk import read_bytes
from htcp_engine.files.erp.odbc import query_sheet
from htcp_engine.files.erp.order_file import Stamp, is_wanted, stamp_of, whole_file
from htcp_engine.files.orders.formats import sheets_of
from htcp_engine.files.orders.sheet import MOST_BYTES, Sheet
from htcp_engine.files.project_file import digest_of
from htcp_engine.model.erp_link import ErpLink, FileSource, FolderSource, QuerySource, Source


@dataclass(frozen=True)
class Fetched:
    sheets: list[Sheet]
    source: Source | None = None  # pasted text has none
    digest: str = ""
    stamp: Stamp | None = None  # of a file

    def is_older_than(self, link: ErpLink) -> bool:
        """As when the newest file has been taken out of the folder."""
        return self.stamp is not None and self.stamp.modified < link.modified


def fetch(source: Source, secrets: Mapping[str, str]) -> Fetched:
    if isinstance(source, QuerySource):
        sheet = query_sheet(source, secrets)
        return Fetched([sheet], source, digest_of(ascii(sheet.rows).encode()))
    stamp, content = whole_file(source)
    return Fetched(sheets_of(stamp.path, content), source, digest_of(content), stamp)


def fetch_file(path: Path) -> Fetched:
    """One that the planner has picked."""
    whole = path.absolute()
    stamp, content = stamp_of(whole), read_bytes(path, MOST_BYTES)
    return Fetched(sheets_of(path, content), FileSource(str(whole)), digest_of(content), stamp)


def after_import(link: ErpLink, fetched: Fetched) -> ErpLink:
    """A picked file becomes the source, but does not replace a folder or a query that was set up."""
    source, stamp = fetched.source, fetched.stamp
    if isinstance(source, FileSource) and isinstance(folder := link.source, FolderSource) and stamp:
        inside = stamp.path.parent == Path(folder.path) and is_wanted(stamp.path.name, folder.pattern)
        source = folder if inside else None
    if source is None or (source != link.source and isinstance(link.source, QuerySource)):
        return link
    if (source, fetched.digest) == (link.source, link.digest):
        return link
    return replace(link, source=source, digest=fetched.digest, modified=stamp.modified if stamp else 0)
