"""What a file comes to with the planner's choices. Plain values, so that another thread can work them out."""

from dataclasses import dataclass, replace
from datetime import datetime

from msgspec import structs

from htcp_engine.errors import InputError
from htcp_engine.files.erp.fetching import Fetched, after_import, fetch_file
from htcp_engine.files.orders.answers import with_id_part
from htcp_engine.files.orders.assignment import ORDER_NEEDS, lacking
from htcp_engine.files.orders.cautions import ImportCaution, cautions_about
from htcp_engine.files.orders.checking import Checked, check_table, id_partner
from htcp_engine.files.orders.choices import reading_for, remember, remembered, with_choices
from htcp_engine.files.orders.formats import sheets_in_text
from htcp_engine.files.orders.known_ids import cautions_about_ids, lacking_id_part
from htcp_engine.files.orders.stopping import heed_stop
from htcp_engine.files.orders.table import read_table, sheets_with_orders
from htcp_engine.model.choices import Choices
from htcp_engine.model.project import Project
from htcp_engine.project.orders.merge import Export, Merge, merge_orders
from htcp_engine.project.state.project_state import state_of
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import listed
from htcp_gui.preview.reading import FileReading, FileWishes


@dataclass(frozen=True)
class OrderWishes(FileWishes):
    take_faulty: bool = False
    remove_missing: bool | None = None
    keep_edits: bool = True
    keep_pieces: bool = False
    recipes_follow: bool = False  # in the guided start, where the lack of a recipe is no fault yet


@dataclass(frozen=True)
class OrderReading(FileReading):
    wishes: OrderWishes
    fetched: Fetched
    project: Project
    now: datetime
    checked: Checked
    id_partner: int | None
    export: Export
    cautions: list[ImportCaution]
    confirmed: Choices  # to remember, if it is imported
    merge: Merge | None = None  # None while there are questions
    removing: bool = False
    refusal: str = ""

    @property
    def faults(self) -> dict[int, dict[str, str]]:
        """While a needed column is unknown, every row has the same fault, and listing them helps nobody."""
        if lacking(self.table.fields, ORDER_NEEDS):
            return {}
        return self.checked.faults_beyond_recipes() if self.wishes.recipes_follow else self.checked.faults

    @property
    def taken(self) -> int:
        """How many of the file's rows go in. One that gives a temper makes several rows of the export."""
        return self.checked.taken(self.wishes.take_faulty)

    @property
    def ready(self) -> bool:
        return self.merge is not None

    @property
    def touches_project(self) -> bool:
        """Whether there is more to preview than new lines."""
        merge = self.merge
        return merge is not None and bool(
            merge.missing
            or merge.off_plan
            or merge.disputed
            or any(one.changes or one.edits or one.stays for one in merge.found)
        )

    @property
    def outcome(self) -> str:
        if self.merge is None:
            return ""
        gone = sum(self.removing and not order.stays for order in self.merge.missing)
        taken = {order.id for order in (*self.merge.new, *self.merge.found, *self.merge.missing)}
        figures = {
            tr_noop("{orders:,} new"): len(self.merge.new),
            tr_noop("{orders:,} changed"): len(self.merge.changed),
            tr_noop("{orders:,} unchanged"): len(self.merge.found) - len(self.merge.changed),
            tr_noop("{orders:,} removed"): gone,
            tr_noop("{orders:,} missing but kept"): len(self.merge.missing) - gone,
            tr_noop("{orders:,} with no open pieces"): sum(
                route[0].open_quantity == 0 and route[0].id not in taken
                for index, route in self.checked.routes.items()
                if index not in self.checked.faults
            ),
            tr_noop("{orders:,} left out"): len(self.table.rows) - self.taken,
        }
        return listed(tr(text, orders=figure) for text, figure in figures.items() if figure)

    def merged_into(self, project: Project) -> Project:
        """A plan may have arrived while the dialog was open."""
        merge = self.merge if project is self.project else None
        merge = merge or _merge(replace(self, project=project), self.removing)
        merged, orders = merge.project, {order.id for order in merge.new if project.charges}
        new = [row.id for row in merged.rows if "after" not in row.cells and (row.order or row.id) in orders]
        merged = with_choices(merged, self.table.head.texts, self.confirmed)
        return structs.replace(merged, erp=after_import(merged.erp, self.fetched), new_lines=(*merged.new_lines, *new))

    def remember(self) -> None:
        remember(self.table.head.texts, self.confirmed)


def read(wishes: OrderWishes, project: Project, now: datetime, fetched: Fetched | None = None) -> OrderReading:
    with reading_for(project):
        return _read(wishes, project, now, fetched)


def _read(wishes: OrderWishes, project: Project, now: datetime, fetched: Fetched | None) -> OrderReading:
    source, settings = wishes.source, project.settings
    fetched = fetched or (Fetched(sheets_in_text(source)) if isinstance(source, str) else fetch_file(source))
    sheets, whole = fetched.sheets, fetched.source is not None
    rivals = sheets_with_orders(sheets, settings)
    sheet = wishes.sheet or rivals[0]
    head = wishes.head_of(sheet)
    table = read_table(sheet, settings, wishes.choices, head)
    added = None if wishes.choices else lacking_id_part(table, project.rows)
    if added is not None:
        table = read_table(sheet, settings, with_id_part(table, added), head)
    checked = check_table(table, settings, project.rows)
    known, export = remembered(head.texts) is not None, checked.export(table, wishes.take_faulty, whole)
    partner, cautions = id_partner(table), [*cautions_about_ids(table, project.rows, added), *cautions_about(table)]
    confirmed = table.confirmed([one.name for one in sheets_with_orders(sheets, settings, as_before=False)])
    reading = OrderReading(
        wishes, sheets, rivals, table, known, fetched, project, now, checked, partner, export, cautions, confirmed
    )
    if table.questions or reading.sheet_open or not (export.rows or export.closed):
        return reading
    try:
        removing = wishes.remove_missing is not False
        merge = _merge(reading, removing)
        # A file that lacks most of the project's lines is more likely another list than tomorrow's.
        if wishes.remove_missing is None and sum(not order.closed for order in merge.missing) > len(merge.found):
            removing, merge = False, _merge(reading, False)
    except InputError as error:
        return replace(reading, refusal=str(error))
    heed_stop()
    state_of(merge.project)  # it is kept, so the window need not check every row again
    return replace(reading, merge=merge, removing=removing)


def _merge(reading: OrderReading, removing: bool) -> Merge:
    heed_stop()
    wishes = reading.wishes
    return merge_orders(
        reading.project,
        reading.export,
        reading.now,
        remove_missing=removing,
        keep_edits=wishes.keep_edits,
        keep_pieces=wishes.keep_pieces,
    )
