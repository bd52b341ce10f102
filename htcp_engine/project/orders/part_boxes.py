"""The box of a part number is typed once. The project remembers it, for the other orders and for later ones."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from msgspec.structs import replace

from htcp_engine.model.columns import BOX, COLUMNS, SIDES, Cell, Cells
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row

PartBoxes = Mapping[str, Cells]  # by the key of the part number

_BASKET = (*SIDES, "per_basket")  # with a count for each basket, the sides are the basket's: they go together


def part_key(row: Row) -> str:
    return " ".join(str(row.cells.get("part", "")).casefold().split())


def with_remembered_box(row: Row, boxes: PartBoxes) -> Row:
    """Dimensions of its own stay. A remembered count for each basket does not go with other dimensions."""
    box = boxes.get(part_key(row))
    if not box or not row.unread.keys().isdisjoint(BOX):
        return row
    own = _of(row.cells, _BASKET)
    agrees = own.items() <= box.items() or (own.keys() == {"per_basket"} and box.keys().isdisjoint(SIDES))
    cells = _of(box, BOX if agrees else ("floor_only",)) | row.cells
    return row if cells == row.cells else replace(row, cells=cells)


def with_typed_boxes(project: Project, rows: Sequence[Row]) -> tuple[list[Row], dict[str, dict[str, Cell]]]:
    """`rows` are the project's after some typing. Gives them with each box passed on, and all that is remembered."""
    boxes, result = dict(project.part_boxes), list(rows)
    for position, new in enumerate(rows):
        old = project.rows[position] if position < len(project.rows) else Row()
        if new is old:
            continue
        typed = {name for name in BOX if new.entry(name) != old.entry(name)}
        if part_key(new) != part_key(old) and not typed:
            if new.edited.isdisjoint(BOX):
                new = _following(new, boxes.get(part_key(old), {}), {})
            result[position] = with_remembered_box(new, boxes)
            typed = {name for name in new.edited.intersection(BOX) if part_key(new) not in boxes}
        if typed and _is_sound(new):
            names = (*_BASKET * bool(typed - {"floor_only"}), *typed & {"floor_only"})
            _pass_on(new, names, result, boxes, rows, project.rows)
    return result, {part: box for part, box in boxes.items() if box}


def _pass_on(
    source: Row,
    names: Sequence[str],
    result: list[Row],
    boxes: dict[str, dict[str, Cell]],
    typed: Sequence[Row],
    before: Sequence[Row],
) -> None:
    """To the other steps of its castings, and to the orders of its part that have no box of their own."""
    part, same = part_key(source), _same_castings(source, typed)
    was = boxes.get(part, {})
    now = _without(was, names) | _of(source.cells, names)
    if part:
        boxes[part] = now
    for position, row in enumerate(result[: len(before)]):
        if any(typed[position].entry(name) != before[position].entry(name) for name in BOX):
            continue  # typed in at the same time
        if row.id in same:
            result[position] = _with_box(row, names, source.cells)
        elif part and part_key(row) == part:
            result[position] = _following(row, was, now)


def with_inherited_boxes(rows: Sequence[Row]) -> list[Row]:
    """A re-treatment or an added step has the dimensions of its order, also where those came later."""
    result = list(rows)
    heirs = [position for position, row in enumerate(rows) if row.retreats or row.added_to]
    by_name = {name: row for row in rows for name in (row.order, row.id) if name} if heirs else {}
    for position in heirs:
        row = rows[position]
        source = by_name.get(row.retreats or row.added_to)
        if source and row.edited.isdisjoint(BOX) and _is_sound(source) and _of(source.cells, BOX):
            result[position] = by_name[row.id] = _with_box(row, BOX, source.cells)
    return result


def _following(row: Row, was: Cells, now: Cells) -> Row:
    """What it had from the remembered box changes with that."""
    for names in (_BASKET, ("floor_only",)):
        if _of(row.cells, names) == _of(was, names):
            row = _with_box(row, names, {})
    return with_remembered_box(row, {part_key(row): now})


def _same_castings(row: Row, rows: Sequence[Row]) -> set[str]:
    """The ids of its route's steps, their re-treatments, and the steps that were added."""
    linked: dict[str, list[str]] = {}
    for one in rows:
        for other in _links(one) if one.id else ():
            linked.setdefault(one.id, []).append(other)
            linked.setdefault(other, []).append(one.id)
    found, open_ends = set[str](), [row.id] * bool(row.id)
    while open_ends:
        if (name := open_ends.pop()) not in found:
            found.add(name)
            open_ends += linked.get(name, ())
    return found


def _links(row: Row) -> Iterator[str]:
    return filter(None, (row.order, row.retreats, row.added_to, str(row.cells.get("after", ""))))


def _is_sound(row: Row) -> bool:
    box = _of(row.cells, BOX)
    faulty = not row.unread.keys().isdisjoint(BOX) or any(COLUMNS[name].fault(cell) for name, cell in box.items())
    return not faulty and len(_of(box, SIDES)) in (0, len(SIDES))


def _with_box(row: Row, names: Sequence[str], box: Cells) -> Row:
    cells = _without(row.cells, names) | _of(box, names)
    unread = {name: cell for name, cell in row.unread.items() if name not in cells}
    return row if cells == row.cells else replace(row, cells=cells, unread=unread)


def _of(cells: Cells, names: Iterable[str]) -> dict[str, Cell]:
    return {name: cells[name] for name in names if name in cells}


def _without(cells: Cells, names: Sequence[str]) -> dict[str, Cell]:
    return {name: cell for name, cell in cells.items() if name not in names}
