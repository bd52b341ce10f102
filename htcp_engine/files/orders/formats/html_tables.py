"""The tables of a web page, which many ERP systems save under the name of a workbook."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

from htcp_engine.errors import InputError
from htcp_engine.files.orders.sheet import MOST_COLUMNS, Raw, Sheet, cleaned


def read_html(text: str) -> list[Sheet]:
    """One sheet, as Excel shows it: a report often has a table for each page."""
    page = _Page()
    page.feed(text)
    page.close()
    if page.tables:
        raise InputError("it ends in the middle of a table, so rows may be missing. Export it again.")
    if not page.sheet.rows:
        raise InputError("it is a web page with no table of orders in it.")
    return [page.sheet.finished("", page.merges)]


@dataclass
class _Table:
    row: list[Raw] | None = None
    text: list[str] | None = None  # of the open cell
    spans: tuple[int, int] = (1, 1)
    taken: dict[int, int] = field(default_factory=dict)  # by column: the last row that a cell from above covers


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet("")
        self.tables: list[_Table] = []
        self.merges: list[tuple[int, int, int]] = []
        self._index = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append(_Table())
        elif self.tables and tag == "tr":
            self._end_row()
            self.tables[-1].row = []
        elif self.tables and tag in ("td", "th"):
            self._end_cell()
            table, given = self.tables[-1], dict(attrs)
            table.text, table.spans = [], (_span(given.get("rowspan")), _span(given.get("colspan")))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if self.tables and tag in ("td", "th"):
            self._end_cell()
        elif self.tables and tag in ("tr", "table"):
            self._end_row()
            if tag == "table":
                self.tables.pop()

    def handle_data(self, data: str) -> None:
        if self.tables and (text := self.tables[-1].text) is not None and not self.cdata_elem:
            text.append(data)

    def _end_cell(self) -> None:
        table = self.tables[-1]
        if table.text is None:
            return
        row = table.row = table.row or []
        while table.taken.get(len(row), -1) >= self._index:
            row.append(None)
        rows, columns = table.spans[0], min(table.spans[1], MOST_COLUMNS)
        if rows > 1:
            self.merges.append((self._index, self._index + rows - 1, len(row)))
            table.taken |= dict.fromkeys(range(len(row), len(row) + columns), self._index + rows - 1)
        row += [cleaned(" ".join("".join(table.text).split())), *[None] * (columns - 1)]
        table.text = None

    def _end_row(self) -> None:
        self._end_cell()
        table = self.tables[-1]
        if table.row is not None:
            self.sheet.put(self._index, table.row)
            self._index += 1
        table.row = None


def _span(text: str | None) -> int:
    return max(int(text), 1) if text and text.isdecimal() else 1
