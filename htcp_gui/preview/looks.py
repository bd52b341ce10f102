"""How the cells of the file are shown, and the rows of it that nothing is read from."""

from htcp_engine.files.orders.body import SKIPPED_AS
from htcp_engine.files.orders.fields import FIELDS
from htcp_engine.files.orders.notes import row_numbers
from htcp_engine.files.orders.rows import READ_AS
from htcp_engine.files.orders.sheet import Formatted, letter, shown
from htcp_engine.files.orders.table import SourceTable
from htcp_engine.text.translation import tr
from htcp_gui.preview.grid import CellLook
from htcp_gui.preview.reading import FileReading
from htcp_gui.widgets.theme import colours


class FileLooks:
    def __init__(self, reading: FileReading) -> None:
        self._table, self._faults, self._shades = reading.table, reading.faults, colours()
        texts = self._table.head.widened(len(self._table.fields)).texts
        self.headings = [f"{letter(column)}  {' '.join(text.split())}" for column, text in enumerate(texts)]

    def __call__(self, row: int, column: int) -> CellLook:
        table, shades = self._table, self._shades
        raw, name = table.sheet.cell(row, column), table.fields[column]
        figures = bool(name) and FIELDS[name].kind in ("whole", "number")
        look = CellLook(shown(raw), right=figures or isinstance(raw, float | Formatted))
        if row in table.head.rows:
            return look._replace(bold=True, behind=shades.window)
        causes = self._faults.get(row, {})
        if cause := causes.get(READ_AS.get(name, name)):
            return look._replace(colour=shades.bad, behind=shades.bad_soft, hint=cause)
        used = (name or column in table.unit_columns) and row not in table.body.skipped
        return look if used else look._replace(colour=shades.muted)


def unread_row(table: SourceTable, row: int, column: int) -> CellLook:
    shades = colours()
    kind, hint = "", ""
    if row in table.head.rows:
        kind = tr("headings")
    elif row in table.body.skipped:
        kind, hint = tr("skipped"), tr(SKIPPED_AS[table.body.skipped[row]], rows=row_numbers([row]))
    return CellLook("" if column else kind, shades.muted, shades.window, hint=hint)


def with_limits(temperature: str, low: str, high: str) -> str:
    if low == high:
        return temperature if low in ("", temperature) else f"{temperature} ({low})"
    return f"{temperature} ({low or '…'}–{high or '…'})"
