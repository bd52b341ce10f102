"""The box of a part number is typed once. The project remembers it, for the other orders and for later ones."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress, count
from operator import is_not

from msgspec.structs import replace

from htcp_engine.model.columns import BOX, COLUMNS, SIDES, Cell, Cells, without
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
    typed: dict[int, tuple[str, ...]] = {}  # the columns to pass on, by the row's position
    known = len(project.rows)
    for position in (*compress(count(), map(is_not, project.rows, rows)), *range(known, len(rows))):
        old, new = project.rows[position] if position < known else Row(), rows[position]
        names = {name for name in BOX if new.entry(name) != old.entry(name)}
        if part_key(new) != part_key(old):
            bare = new if new.edited.intersection(BOX) else _following(new, boxes.get(part_key(old), {}), {})
            result[position] = with_remembered_box(bare, project.part_boxes)
            names |= set() if part_key(new) in boxes else new.edited.intersection(BOX)
        if names:
            typed[position] = (*_BASKET * bool(names - {"floor_only"}), *names & {"floor_only"})
    if not typed:
        return result, boxes
    castings = _same_castings(rows)
    for position, columns in typed.items():
        if _is_sound(source := result[position]):
            if part := part_key(source):
                boxes[part] = without(boxes.get(part, {}), columns) | _of(source.cells, columns)
            for other in castings[position] - typed.keys():
                result[other] = replace(
                    _with_box(result[other], columns, source.cells), edited=result[other].edited | {*columns}
                )
    done = set().union(*(castings[position] for position in typed))
    for position, row in enumerate(result):
        if position not in done and (part := part_key(row)) and boxes.get(part) != project.part_boxes.get(part):
            result[position] = _following(row, project.part_boxes.get(part, {}), boxes[part])
    return result, {part: box for part, box in boxes.items() if box}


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


def _same_castings(rows: Sequence[Row]) -> list[set[int]]:
    """For each row, the positions of its route's steps, their re-treatments, and the steps that were added."""
    groups = [{position} for position in range(len(rows))]
    first: dict[str, int] = {}
    for position, row in enumerate(rows):
        for name in filter(None, (row.id, row.order, row.retreats, row.added_to, str(row.cells.get("after", "")))):
            smaller, larger = sorted((groups[position], groups[first.setdefault(name, position)]), key=len)
            if smaller is not larger:
                larger |= smaller
                for member in smaller:
                    groups[member] = larger
    return groups


def _is_sound(row: Row) -> bool:
    box = _of(row.cells, BOX)
    faulty = not row.unread.keys().isdisjoint(BOX) or any(COLUMNS[name].fault(cell) for name, cell in box.items())
    return not faulty and len(_of(box, SIDES)) in (0, len(SIDES))


def _with_box(row: Row, names: Sequence[str], box: Cells) -> Row:
    cells = without(row.cells, names) | _of(box, names)
    unread = {name: cell for name, cell in row.unread.items() if name not in cells}
    return row if cells == row.cells else replace(row, cells=cells, unread=unread)


def _of(cells: Cells, names: Iterable[str]) -> dict[str, Cell]:
    return {name: cells[name] for name in names if name in cells}
