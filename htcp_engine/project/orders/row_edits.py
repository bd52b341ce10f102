"""What a planner does to the order table. Rows are named by their positions in the project."""

from collections.abc import Collection, Mapping, Sequence
from itertools import count

from msgspec.structs import replace

from htcp_engine.model.blocks import changed_places
from htcp_engine.model.columns import Cell
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row, Unread
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.orders.part_boxes import with_typed_boxes
from htcp_engine.project.orders.recipes import after_last_steps, apply_recipes


def with_cells(project: Project, changes: Mapping[int, Mapping[str, Cell | Unread | None]]) -> Project:
    """The project with these cells typed in. A position past the last adds a row, unless nothing is put in it."""
    rows = list(project.rows)
    for position, cells in sorted(changes.items()):
        old = new = rows[position] if position < len(project.rows) else Row()
        for column, cell in cells.items():
            new = new.with_cell(column, cell)
        if position < len(project.rows):
            rows[position] = new if new is old or new.cells or new.unread else Row()
        elif new is not old:
            rows.append(new)
    if tuple(rows) == project.rows:
        return project
    rows, boxes = with_typed_boxes(project, rows)
    if boxes != project.part_boxes:
        project = replace(project, part_boxes=boxes)
    if len(changes) == 1 and (position := min(changes)) < len(project.rows):
        rows = _with_order_renamed(rows, position, project.rows[position])
    places = changed_places(project.rows, rows[: len(project.rows)]) or ()
    renamed = {project.rows[place].id: rows[place].id for place in places}
    return with_rows(project, rows, {old: new for old, new in renamed.items() if old != new})


def prepare_edits(project: Project) -> None:
    """Goes over every row once, so that the first edit costs no more than a later one."""
    apply_recipes(project)
    after_last_steps(list(project.rows), {})


def with_blank_rows(project: Project, position: int, how_many: int) -> Project:
    blank = (Row() for _ in range(how_many))
    return with_rows(project, (*project.rows[:position], *blank, *project.rows[position:]))


def without_rows(project: Project, positions: Collection[int]) -> Project:
    gone = set(positions)
    return with_rows(project, [row for position, row in enumerate(project.rows) if position not in gone])


def with_copies(project: Project, positions: Sequence[int]) -> Project:
    """Copies follow the last of the rows, with ids of their own. A step of a recipe is copied with its other steps."""
    orders = {project.rows[position].order for position in positions} - {""}
    positions = sorted({*positions, *(position for position, row in enumerate(project.rows) if row.order in orders)})
    originals = [project.rows[position] for position in positions]
    taken = {name for row in project.rows for name in (row.id, row.order)}
    suffix = next(
        suffix
        for suffix in (f"-{number}" for number in count(2))
        if not any(taken.intersection(_copied_names(row, suffix)) for row in originals)
    )
    ids = {row.id: _copied_names(row, suffix)[0] for row in originals if row.id}
    end = max(positions) + 1
    copies = (_copy(row, ids, suffix) for row in originals)
    return with_rows(project, (*project.rows[:end], *copies, *project.rows[end:]))


def _with_order_renamed(rows: list[Row], position: int, old: Row) -> list[Row]:
    """B or B/1, typed over A/1, is meant for the order: its steps become B/1 and B/2."""
    typed = rows[position]
    order = typed.id.removesuffix(f"/{old.step[0]}")
    if not (old.order and order) or typed.id == old.id or old.retreats:
        return rows

    def renamed(row: Row) -> Row:
        return replace(
            row,
            cells=row.cells | {"id": f"{order}/{row.step[0]}"},
            order=order,
            edited=row.edited - {"id"},
            from_recipe=row.from_recipe | {"id"},
            file_id=typed.file_id,
        )

    return [renamed(row) if row.order == old.order and not row.retreats else row for row in rows]


def _copied_names(row: Row, suffix: str) -> tuple[str, ...]:
    """The copy's id and order. The step WO1/2 becomes WO1-2/2."""
    if row.order and row.id.startswith(row.order):
        return row.order + suffix + row.id.removeprefix(row.order), row.order + suffix
    return (row.id + suffix,)


def _copy(row: Row, ids: Mapping[str, str], suffix: str) -> Row:
    cells = dict(row.cells)
    for column in ("id", "after"):
        if name := ids.get(str(cells.pop(column, ""))):
            cells[column] = name
    order = row.order and row.order + suffix
    return replace(row, cells=cells, order=order, imported=False, file_id="", retreats="", added_to="", hand_charge="")
