"""The parts of a zipped workbook, whatever letter case and slashes its writer used for their names."""

from collections.abc import Iterator
from typing import IO
from urllib.parse import unquote
from xml.etree.ElementTree import Element, iterparse, parse
from zipfile import ZipFile


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._entries = {_plain(entry.filename): entry for entry in archive.infolist()}
        self.names = list(self._entries)

    def __contains__(self, name: str) -> bool:
        return _plain(name) in self._entries

    def open(self, name: str) -> IO[bytes]:
        return self._archive.open(self._entries[_plain(name)])

    def read(self, name: str) -> bytes:
        return self._archive.read(self._entries[_plain(name)])

    def xml(self, name: str) -> Element:
        with self.open(name) as part:
            return parse(part).getroot()

    def elements(self, name: str) -> Iterator[Element]:
        """Each one as it ends, for a part that may be too large to hold."""
        with self.open(name) as part:
            for _, element in iterparse(part):
                yield element


def _plain(name: str) -> str:
    return unquote(name).replace("\\", "/").lstrip("/").lower()
