"""The orders' dates and the finished steps, as CSV for the ERP. Others' programs read the columns, so they stay."""

from collections.abc import Iterator
from pathlib import Path

from htcp_engine.errors import InputError
from htcp_engine.files.erp.order_file import ORDERS_FILE, STEPS_FILE
from htcp_engine.files.exports.flat import CsvRow, write_table
from htcp_engine.files.live_project import mark_for, read_mark, same_file, write_mark
from htcp_engine.model.columns import to_iso
from htcp_engine.model.project import Project
from htcp_engine.project.state.order_status import order_statuses
from htcp_engine.text.translation import tr

_ORDER_COLUMNS = "order customer part quantity stage due finish ships planned late"
_STEP_COLUMNS = """order id charge state furnace treatment loaded start end part heat_no
    pieces passed awaiting_test retreat scrapped hardness chart"""


class OtherCopy(InputError):
    """Another file of the same project writes into the folder."""


def write_feedback(project: Project, saved_as: Path, take_over: bool = False) -> None:
    """A copy that was saved to try something out must not give the ERP its dates."""
    folder, own = Path(project.erp.export_folder), mark_for(saved_as, "")
    if not folder.is_absolute():
        raise InputError(tr("{path} is no full path on this PC.", path=folder))
    marked = read_mark(folder, project.id)
    if marked and not take_over and not same_file(marked, own):
        raise OtherCopy(tr("They are written by {path}, of which this is a copy.", path=marked.path))
    names = {row.order or row.id: row.file_id for row in project.rows if row.file_id}  # as the ERP knows them
    faults = []
    for name, columns, rows in (
        (ORDERS_FILE, _ORDER_COLUMNS, _orders(project, names)),
        (STEPS_FILE, _STEP_COLUMNS, _steps(project, names)),
    ):
        try:
            write_table(folder / name, columns.split(), rows)
        except InputError as error:  # the ERP may have only this one open
            faults.append(error)
    if len(faults) < 2 and marked != own:
        write_mark(folder, project.id, own)
    if faults:
        raise faults[0]


def _orders(project: Project, names: dict[str, str]) -> Iterator[CsvRow]:
    for order in order_statuses(project):
        yield [
            *(names.get(order.id, order.id), order.customer, order.part, order.quantity, order.stage),
            *(to_iso(moment) if moment else None for moment in (order.due, order.finish, order.ships)),
            *(int(order.planned), int(order.late)),
        ]


def _steps(project: Project, names: dict[str, str]) -> Iterator[CsvRow]:
    for record in project.history:
        charge = record.charge
        times = [to_iso(moment) for moment in (charge.loaded, charge.start, charge.end)]
        for one in record.outcomes:
            if one.loaded:
                order = one.order or one.id
                yield [
                    *(names.get(order, order), one.id, charge.number, charge.state, charge.furnace, record.treatment),
                    *(*times, one.part, one.heat_no),
                    *(one.loaded, one.passed, one.awaiting, one.retreat, one.scrapped, one.hardness, record.chart),
                ]
