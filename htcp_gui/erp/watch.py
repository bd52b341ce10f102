"""Notices that the file of orders has changed. It asks again and again, off the window's thread, and runs no query."""

from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from htcp_engine.errors import InputError
from htcp_engine.files.erp.order_file import Stamp, content_if_unchanged, find_file
from htcp_engine.files.project_file import digest_of
from htcp_engine.model.erp_link import FileSource, FolderSource
from htcp_engine.project.reports.todo import Todo
from htcp_engine.text.message import message
from htcp_gui.core.document import Document
from htcp_gui.core.known_sources import is_known
from htcp_gui.core.worker import Worker

_POLL_MS = 5000


class _Seen(NamedTuple):
    source: FileSource | FolderSource
    against: str  # the digest of the last import, when it was looked at
    stamp: Stamp | None = None
    digest: str = ""  # once it has stayed the same from one look to the next
    fault: str = ""


class SourceWatch(QObject):
    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._seen: _Seen | None = None
        self.busy = False
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self.poll)
        self._timer.start()

    def notices(self) -> list[Todo]:
        seen, link = self._seen, self._document.project.erp
        if not seen or (seen.source, seen.against) != (link.source, link.digest):
            return []
        if seen.stamp and seen.digest not in ("", link.digest):
            name = seen.stamp.path.name
            if isinstance(seen.source, FolderSource):
                return [Todo(message("erp.new_file", "There are new orders in {name}.", "hint", name=name), "refresh")]
            said = message("erp.changed", "{name} has changed since it was imported.", "hint", name=name)
            return [Todo(said, "refresh")]
        if seen.fault and isinstance(seen.source, FolderSource):  # a file that was imported once may well be gone
            said = message("erp.no_folder", "HTCP can't look for new orders. {cause}", "hint", cause=seen.fault)
            return [Todo(said, "erp")]
        return []

    def poll(self) -> None:
        link = self._document.project.erp
        source, last = link.source, self._seen
        if self.busy or self._document.read_only or not isinstance(source, FileSource | FolderSource):
            return
        if is_known(source):
            self.busy = True
            worker = Worker(lambda *_: _look(_Seen(source, link.digest), last))
            worker.done.connect(self._take)
            worker.failed.connect(self._take)
            worker.begin()

    def stop(self) -> None:
        self._timer.stop()

    def _take(self, seen: _Seen | str) -> None:
        before, self._seen, self.busy = self._seen, seen if isinstance(seen, _Seen) else None, False
        if self._seen != before:
            self.changed.emit()


def _look(seen: _Seen, last: _Seen | None) -> _Seen:
    try:
        seen = seen._replace(stamp=(stamp := find_file(seen.source)))
        if not last or last.stamp != stamp or not stamp.size:
            return seen
        if last.digest:
            return seen._replace(digest=last.digest)
        content = content_if_unchanged(stamp)
    except InputError as error:
        return seen._replace(fault=str(error))
    return seen if content is None else seen._replace(digest=digest_of(content))
