"""One import of orders in progress. Each reading is made against the project as it is then."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from htcp_engine.files.orders.sheet import Sheet
from htcp_gui.core.document import Document
from htcp_gui.importing.reading import OrderReading, OrderWishes, read
from htcp_gui.preview.session import FileSession


class OrderSession(FileSession[OrderReading]):
    wishes: OrderWishes

    def __init__(self, document: Document, source: Path | str) -> None:
        super().__init__(OrderWishes(source))
        self.document = document

    def _job(self, sheets: list[Sheet] | None) -> Callable[[], OrderReading]:
        return partial(read, self.wishes, self.document.project, self.document.now(), sheets)

    def _rows_present(self) -> int:
        return len(self.document.project.rows)
