"""Everything that a planner saves, as one value."""

from datetime import datetime
from uuid import uuid4

from msgspec import field
from msgspec.structs import force_setattr

from htcp_engine.model.charge import Charge, Issue, all_on_clock
from htcp_engine.model.choices import Choices
from htcp_engine.model.clock import on_clock
from htcp_engine.model.columns import Cell
from htcp_engine.model.erp_link import ErpLink
from htcp_engine.model.operator_report import Receipt
from htcp_engine.model.record import Record, Released
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Settings
from htcp_engine.model.value import Value


class Project(Value, frozen=True, kw_only=True):
    settings: Settings
    start: datetime  # the moment that the present plan counts from
    rows: tuple[Row, ...] = ()
    charges: tuple[Charge, ...] = ()  # draft, pinned, released and running
    history: tuple[Record, ...] = ()
    taken_back: tuple[Record, ...] = ()  # saved records that undo or a backup has taken out of the history
    last_number: int = 0  # the highest charge number ever given
    issues: dict[int, Issue] = {}  # by charge number, for recent ones; like `last_number`, it outlasts undo
    released: dict[int, Released] = {}  # by charge number, for those on the floor
    keeps_old_weights: bool = False  # the planner has turned down the offer of the template's new ones
    keeps_no_zone: bool = False  # likewise, the offer of the PC's time zone
    new_lines: tuple[str, ...] = ()  # the first steps of the orders that were imported since the plan was made
    part_boxes: dict[str, dict[str, Cell]] = {}  # the dimensions that were typed for each part number
    reports: tuple[Receipt, ...] = ()  # from the operators: those that still matter, and the latest
    older_reports: tuple[str, ...] = ()  # the ids of all others, so that none is taken in again
    import_choices: dict[str, Choices] = {}  # how its order files were read, by layout
    erp: ErpLink = ErpLink()
    id: str = field(default_factory=lambda: uuid4().hex)

    def __post_init__(self) -> None:
        """Its times are put on the shop's clock, and so are all that are worked out from them."""
        zone = self.settings.planning.time_zone
        force_setattr(self, "start", on_clock(self.start, zone))
        force_setattr(self, "charges", all_on_clock(self.charges, zone))
        # There may be years of records. Those between the first and the last came the same way as one of these.
        if any(record.on_clock(zone) is not record for record in (*self.history[:1], *self.history[-1:])):
            force_setattr(self, "history", tuple(record.on_clock(zone) for record in self.history))
