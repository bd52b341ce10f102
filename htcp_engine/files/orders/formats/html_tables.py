"""The tables of a web page, which many ERP systems save under the name of a workbook."""

import math
import re
from dataclasses import dataclass, field
from datetime import datetime
from html.parser import HTMLParser

from htcp_engine.errors import InputError
from htcp_engine.files.orders.formats.css import StyleSheet, Tag, is_hidden, line_through, number_format
from htcp_engine.files.orders.formats.marks import Marked, Scaled, Struck, from_runs, put_marked
from htcp_engine.files.orders.formats.number_format import as_shown, reader_for
from htcp_engine.files.orders.sheet import EPOCH_1904, MOST_COLUMNS, Raw, Sheet, error_value, from_serial
from htcp_engine.text.translation import tr

_STRIKING = ("s", "strike", "del")
_NO_END = frozenset({"br", "col", "img", "hr", "input", "meta", "link", "wbr", "p", "li", "option"})
_DEEPEST = 100  # open tags that are followed: a careless writer never closes its <font>
_DATE = re.compile(r"\d[./-]\d\d?[./-]\d|\d\d?/\d\d?$|\d[ .-]+[^\W\d]{3}|[^\W\d]{3}\.? \d|\d[年月]")


def read_html(text: str) -> list[Sheet]:
    """One sheet, as Excel shows it: a report often has a table for each page."""
    page = _Page()
    if "<x:Date1904" in text:
        page.sheet.epoch = EPOCH_1904
    page.feed(text)
    page.close()
    if page.tables:
        raise InputError(tr("it ends in the middle of a table, so rows may be missing. Export it again."))
    if not page.sheet.rows:
        raise InputError(tr("it is a web page with no table of orders in it."))
    page.sheet.hidden_columns |= page.hidden_cells
    return [page.sheet.finished("", page.merges)]


@dataclass
class _Cell:
    attributes: dict[str, str]
    code: str  # its number format
    hidden: bool
    runs: list[tuple[str, bool]] = field(default_factory=list)


@dataclass
class _Table:
    depth: int  # of the open tags, with its own
    row: list[Marked] | None = None
    row_hidden: bool = False
    cell: _Cell | None = None
    taken: dict[int, int] = field(default_factory=dict)  # by column: the last row that a cell from above covers
    columns: int = 0  # that <col> has told of
    struck_columns: set[int] = field(default_factory=set)


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet("")
        self.tables: list[_Table] = []
        self.merges: list[tuple[int, int, int]] = []
        self.hidden_cells: set[int] = set()  # the columns that have one
        self._index = 0
        self._styles = StyleSheet()
        self._open: list[Tag] = []
        self._struck: list[bool] = [False]  # outside all tags, and then inside each open one

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if self.tables and tag in ("tr", "td", "th"):
            self._end_row() if tag == "tr" else self._end_cell()
            self._close(("tr", "td", "th") if tag == "tr" else ("td", "th"), outermost=True)
        opened = Tag.of(tag, given)
        style = self._styles.style_of(opened, self._open, given.get("style", ""))
        hidden, line = is_hidden(style) or "hidden" in given, line_through(style)
        if tag in ("td", "th") and self.tables and "class" not in given:
            line = len(self.tables[-1].row or ()) in self.tables[-1].struck_columns or line
        matters = line or tag in (*_STRIKING, "table", "tr", "td", "th")
        if (tag not in _NO_END and (matters or len(self._open) < _DEEPEST)) or (tag == "p" and line):
            # Excel gives a cell the font of its first run, and undoes that in a <font> for the next.
            undone = tag == "font" and line is False and bool(self._open) and self._open[-1].name == "td"
            self._open.append(opened)
            self._struck.append(bool(line) or tag in _STRIKING or (self._struck[-1] and not undone))
        if tag == "table":
            self.tables.append(_Table(len(self._open)))
        elif self.tables and tag == "tr":
            self.tables[-1].row, self.tables[-1].row_hidden = [], hidden
        elif self.tables and tag in ("td", "th"):
            self.tables[-1].cell = _Cell(given, number_format(style), hidden)
        elif self.tables and tag == "col":
            table = self.tables[-1]
            first, table.columns = table.columns, min(table.columns + _span(given.get("span")), MOST_COLUMNS)
            self.sheet.hidden_columns.update(range(first, table.columns) if hidden or given.get("width") == "0" else ())
            table.struck_columns.update(range(first, table.columns) if line else ())
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if self.tables and tag in ("td", "th"):
            self._end_cell()
        elif self.tables and tag in ("tr", "table"):
            self._end_row()
            if tag == "table":
                self._keep_open(self.tables.pop().depth - 1)
                return
        self._close((tag,))

    def handle_data(self, data: str) -> None:
        if self.cdata_elem == "style":
            self._styles.add(data)
        elif self.tables and (cell := self.tables[-1].cell) is not None and not self.cdata_elem:
            cell.runs.append((data, self._struck[-1]))

    def _close(self, names: tuple[str, ...], outermost: bool = False) -> None:
        """With all that was left open inside it. No tag closes one outside its table."""
        inside = range(self.tables[-1].depth if self.tables else 0, len(self._open))
        if found := [at for at in inside if self._open[at].name in names]:
            self._keep_open(found[0 if outermost else -1])

    def _keep_open(self, depth: int) -> None:
        del self._open[depth:], self._struck[depth + 1 :]

    def _end_cell(self) -> None:
        table = self.tables[-1]
        if (cell := table.cell) is None:
            return
        row = table.row = table.row or []
        while table.taken.get(len(row), -1) >= self._index:
            row.append(None)
        rows, columns = _span(cell.attributes.get("rowspan")), min(_span(cell.attributes.get("colspan")), MOST_COLUMNS)
        if rows > 1:
            self.merges.append((self._index, self._index + rows - 1, len(row)))
            table.taken |= dict.fromkeys(range(len(row), len(row) + columns), self._index + rows - 1)
        if cell.hidden and not table.row_hidden:
            self.hidden_cells.add(len(row))
        text = from_runs(cell.runs)
        if isinstance(text, Struck):
            stated = {} if text.left_out else cell.attributes
            row.append(Struck(_value(text.value, stated, cell.code, self.sheet.epoch), text.left_out))
        else:
            row.append(_value(text, cell.attributes, cell.code, self.sheet.epoch))
        row += [None] * (columns - 1)
        table.cell = None

    def _end_row(self) -> None:
        self._end_cell()
        table = self.tables[-1]
        if table.row is not None:
            put_marked(self.sheet, self._index, table.row)
            if table.row_hidden:
                self.sheet.hidden_rows.add(self._index)
            self._index += 1
        table.row, table.row_hidden = None, False


def _value(written: Raw, attributes: dict[str, str], code: str, epoch: datetime) -> Raw:
    """Excel and LibreOffice show a rounded figure, and keep the exact one in an attribute."""
    if not isinstance(written, str):
        return written
    text = " ".join(written.split())
    if error := attributes.get("x:err"):
        return error_value(error)
    try:
        number = float(attributes.get("x:num") or attributes.get("sdval", ""))
    except ValueError:
        return text
    if not math.isfinite(number):
        return text
    by_format = reader_for(code or attributes.get("sdnum", "").split(";", 2)[-1], epoch)(number)
    if isinstance(by_format, Scaled) and "x:num" in attributes:  # LibreOffice writes its formats in the user's language
        return by_format
    if 20_000 < number < 80_000 and _DATE.search(text):
        moment = from_serial(number, epoch)
        if moment.day in map(int, re.findall(r"\d{1,4}", text)):
            return moment
    if (figure := as_shown(number, text)) is not None:
        return figure
    return by_format if text.startswith("##") or isinstance(by_format, datetime) else text


def _span(text: str | None) -> int:
    return max(int(text), 1) if text and text.isdecimal() else 1
