"""Turns the cells of a file's columns into rows of the order table."""

from collections.abc import Mapping, Sequence

from htcp_engine.files.orders.cells import Range, Several, Value, read_cell, spread
from htcp_engine.files.orders.columns import FileColumn
from htcp_engine.files.orders.fields import FIELDS, TEMPER_FIELDS, tidy
from htcp_engine.files.orders.sheet import Raw, shown
from htcp_engine.files.orders.stopping import heed_stop
from htcp_engine.model.columns import COLUMNS, MOST_PIECES, Cell
from htcp_engine.model.hardness import scale_in, with_scale
from htcp_engine.model.row import Row, Unread
from htcp_engine.text.translation import trc_noop

ID_JOINT = "-"
READ_AS = {
    "total_weight": "weight_kg",
    "tolerance": "temperature_max_c",
    "open_quantity": "quantity",
    "size": "length_mm",
    "diameter": "width_mm",
}
_READ_ELSEWHERE = ("status", *TEMPER_FIELDS)


def values_by_row(columns: Sequence[FileColumn]) -> list[dict[str, Value]]:
    values: dict[str, list[Value]] = {}
    for column in columns:
        heed_stop()
        name, read = column.field.name, _values(column)
        values[name] = list(map(_joined, values[name], read)) if name == "id" and name in values else read
    names = list(values)
    return [dict(zip(names, cells, strict=True)) for cells in zip(*values.values(), strict=True)]


def _values(column: FileColumn) -> list[Value]:
    known: dict[tuple[type, Raw], Value] = {}  # with its type, as TRUE equals 1
    values = []
    for raw in column.raws:
        if (entry := (type(raw), raw)) not in known:
            known[entry] = value = read_cell(column.field, raw, column.style)
            if column.field.name == "hardness" and isinstance(value, str):
                known[entry] = with_scale(value, scale_in(column.heading.text))
        values.append(known[entry])
    return values


def _joined(first: Value, second: Value) -> Value:
    if isinstance(first, Unread) or first is None or second is None:
        return first
    return second if isinstance(second, Unread) else f"{first}{ID_JOINT}{second}"


def row_of(values: Mapping[str, Value]) -> Row:
    heed_stop()
    cells: dict[str, Cell] = {}
    unread: dict[str, Unread] = {}
    ranges: dict[str, float] = {}
    for name, value in values.items():
        if name in _READ_ELSEWHERE:
            continue
        if isinstance(value, Unread):
            unread[name] = value
        elif isinstance(value, Several):
            ranges |= spread(name, value)
        elif value is not None:
            cells[name] = value
    if not values.keys() <= COLUMNS.keys() or "temperature_c" not in values:
        _work_out(cells, unread, ranges, has_temperature="temperature_c" in values)
    for name, limit in ranges.items():
        if cells.setdefault(name, limit) != limit:
            differs = trc_noop("unread cell", "{column} differs from the range in this row.")
            unread[name] = Unread.because(shown(cells.pop(name)), differs, COLUMNS[name])
    if "due" in cells:
        cells.pop("days", None)  # an export that has both has worked the days out from the date
        unread.pop("days", None)
    charge, furnace = cells.pop("charge", ""), cells.pop("furnace", "")
    for name in ("charge", "furnace"):
        unread.pop(name, None)
    hand_charge = f"{furnace} · {charge}" if furnace and charge else str(charge)
    ordered, left = _counts(values)
    return Row(cells, unread, imported=True, hand_charge=hand_charge, ordered=ordered, open_quantity=left)


def _counts(values: Mapping[str, Value]) -> tuple[int | None, int | None]:
    """The ordered pieces and the open ones, of a row that has an open quantity."""
    ordered, left = values.get("quantity"), values.get("open_quantity")
    if not isinstance(left, int) or FIELDS["open_quantity"].fault(left):
        return None, None
    return ordered if isinstance(ordered, int) else None, left


def _not_a_count(left: Cell) -> Unread:
    if float(left) < 0:
        cause = trc_noop("unread cell", "{column} must be at least 0.")
    elif float(left) > MOST_PIECES:
        cause = trc_noop("unread cell", "{column} must be at most {most}.")
    else:
        cause = trc_noop("unread cell", "{column} must be a whole number.")
    return Unread.because(shown(left), cause, FIELDS["open_quantity"], most=f"{MOST_PIECES:,}")


def _work_out(
    cells: dict[str, Cell], unread: dict[str, Unread], ranges: dict[str, float], has_temperature: bool
) -> None:
    """Turns the fields that are no column of an order line into those that are."""
    for field, name in READ_AS.items():
        if field in unread:
            unread[name] = unread.pop(field)
    left = cells.pop("open_quantity", None)
    total, pieces = cells.pop("total_weight", None), float(cells.get("quantity", left or 1))
    if left is not None and FIELDS["open_quantity"].fault(left):
        unread["quantity"] = _not_a_count(left)
    elif left:
        cells["quantity"] = left
    if "quantity" in unread:
        cells.pop("quantity", None)
    if total is not None and "weight_kg" not in cells:
        cells["weight_kg"] = tidy(float(total) / max(pieces, 1))
    if (diameter := cells.pop("diameter", None)) is not None:
        # With a height it stands on its face, and with a length it lies on its side.
        cells.setdefault("width_mm", diameter)
        cells.setdefault("height_mm" if "length_mm" in cells else "length_mm", diameter)
    side, soak = cells.pop("tolerance", None), cells.get("temperature_c")
    if side is not None and soak is not None:
        ranges |= spread("temperature_c", Range(float(soak), float(soak) - float(side), float(soak) + float(side)))
    if not has_temperature and "temperature_min_c" in cells and "temperature_max_c" in cells:
        cells["temperature_c"] = (float(cells["temperature_min_c"]) + float(cells["temperature_max_c"])) / 2
