"""Everything that a planner saves, as one value."""

from datetime import datetime
from uuid import uuid4

from msgspec import field

from htcp_engine.model.charge import Charge, Issue
from htcp_engine.model.columns import Cell
from htcp_engine.model.record import Record
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Settings
from htcp_engine.model.value import Value


class Project(Value, frozen=True, kw_only=True):
    settings: Settings
    start: datetime  # the moment that the present plan counts from
    rows: tuple[Row, ...] = ()
    charges: tuple[Charge, ...] = ()  # draft, pinned, released and running
    history: tuple[Record, ...] = ()
    last_number: int = 0  # the highest charge number ever given
    issues: dict[int, Issue] = {}  # by charge number, for recent ones; like `last_number`, it outlasts undo
    keeps_old_weights: bool = False  # the planner has turned down the offer of the template's new ones
    part_boxes: dict[str, dict[str, Cell]] = {}  # the dimensions that were typed for each part number
    id: str = field(default_factory=lambda: uuid4().hex)
