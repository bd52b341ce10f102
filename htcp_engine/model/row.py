"""A row of the order table: a line as it was typed or imported, which may be unfinished or wrong."""

from msgspec import field
from msgspec.structs import replace

from htcp_engine.model.columns import Cell, Column
from htcp_engine.model.value import Value
from htcp_engine.text.language import pgettext
from htcp_engine.text.stored import template_of


class Unread(Value, frozen=True):
    """Text that could not be read as its column's kind. It stays in its cell until someone mends it."""

    text: str
    english_cause: str = field(name="cause")

    @classmethod
    def because(cls, text: str, template: str, column: Column, /, **parts: str) -> "Unread":
        """The template has the context "unread cell" in the catalogues."""
        return cls(text, template.format(column=column.english_label, **parts))

    @property
    def cause(self) -> str:
        if not (found := template_of("unread cell", self.english_cause)):
            return self.english_cause
        template, parts = found
        return template.format_map(parts | {"column": pgettext("column", parts.get("column", ""))})


class Row(Value, frozen=True):
    cells: dict[str, Cell] = {}
    unread: dict[str, Unread] = {}
    edited: frozenset[str] = frozenset()  # the planner's own cells: they survive a merge and a change of recipe
    from_recipe: frozenset[str] = frozenset()  # cells that its recipe filled in
    order: str = ""  # the id in the planner's file, where a recipe made several steps of one row
    step: tuple[int, int] = (1, 1)  # which of how many steps of that order
    imported: bool = False  # only an imported row can be missing from tomorrow's export
    file_id: str = ""  # the id that it was imported under, once the planner has typed another
    retreats: str = ""  # the line whose pieces this one treats again
    added_to: str = ""  # the order whose castings it treats, where the planner added it as a further step
    hand_charge: str = ""  # its charge in the planner's hand-made plan: "12", or "F1 · 12" with a furnace column
    open_quantity: int | None = None  # the pieces that the latest export gave as still open. None: it gave none
    ordered: int | None = None  # the pieces ordered, where that export gave them beside the open ones

    @property
    def id(self) -> str:
        return str(self.cells.get("id", ""))

    def entry(self, column: str) -> Cell | Unread | None:
        return self.cells.get(column, self.unread.get(column))

    def with_cell(self, column: str, value: Cell | Unread | None) -> "Row":
        """The row after the planner has typed in a cell. None empties it."""
        cells = {name: cell for name, cell in self.cells.items() if name != column}
        unread = {name: cell for name, cell in self.unread.items() if name != column}
        if isinstance(value, Unread):
            unread[column] = value
        elif value is not None and value != "" and value is not False:
            cells[column] = value
        if cells == self.cells and unread == self.unread:
            return self
        file_id = self.file_id or (self.order or self.id if column == "id" and self.imported else "")
        edited, from_recipe = self.edited | {column}, self.from_recipe - {column}
        return replace(self, cells=cells, unread=unread, edited=edited, from_recipe=from_recipe, file_id=file_id)
