"""One import of orders in progress. Each reading is made against the project as it is then."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from htcp_gui.core.document import Document
from htcp_gui.importing.reading import OrderReading, OrderWishes, read
from htcp_gui.preview.session import FileSession


class OrderSession(FileSession[OrderReading]):
    wishes: OrderWishes

    def __init__(self, document: Document, source: Path | str | OrderReading, recipes_follow: bool = False) -> None:
        """A refresh has made its first reading already."""
        if isinstance(source, OrderReading):
            super().__init__(source.wishes)
        else:
            super().__init__(OrderWishes(source, take_faulty=recipes_follow, recipes_follow=recipes_follow))
        self.document = document
        self.reading = source if isinstance(source, OrderReading) else None

    def begin(self) -> None:
        if self.reading:
            self._arrived(self.reading)
        else:
            super().begin()

    def _job(self) -> Callable[[], OrderReading]:
        fetched = self.reading.fetched if self.reading else None
        return partial(read, self.wishes, self.document.project, self.document.now(), fetched)

    def _rows_present(self) -> int:
        return len(self.document.project.rows)
