"""The files that a command is given, as one project."""

import os
from pathlib import Path

from msgspec.structs import replace

from htcp_engine.cli.terminal import tell
from htcp_engine.errors import InputError
from htcp_engine.files.disk import read_bytes
from htcp_engine.files.erp.connection import PASSWORD
from htcp_engine.files.erp.odbc import PASSWORD_VARIABLE, query_sheet
from htcp_engine.files.erp.query_text import MOST_QUERY_BYTES
from htcp_engine.files.orders.formats.encoding import decode
from htcp_engine.files.orders.reading import orders_in, read_orders
from htcp_engine.files.orders.sheet import Sheet
from htcp_engine.files.project_file import is_project, read_project
from htcp_engine.files.settings_file import read_settings, shop_template
from htcp_engine.model.erp_link import QUERY_SECONDS, QuerySource
from htcp_engine.model.line import cells_of
from htcp_engine.model.problem import now
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.project.orders.amend import with_settings
from htcp_engine.project.orders.cautions import cautions
from htcp_engine.project.planning.request import new_project
from htcp_engine.project.state.book import book_of
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.start import next_start


def read_input(
    orders: Path,
    settings_file: Path | None,
    sheet: str | None,
    may_be_empty: bool = False,
    odbc: str | None = None,
    odbc_seconds: int = QUERY_SECONDS,
) -> Project:
    """It starts when a new plan would. What was skipped or left out is told on standard error."""
    settings = read_settings(settings_file) if settings_file else None
    if odbc is not None or not is_project(orders):
        settings = settings or shop_template()
        if odbc is None:
            read = read_orders(orders, settings, sheet, may_be_empty=may_be_empty)
        else:
            read = orders_in(orders, _result_of(orders, odbc, odbc_seconds), settings, may_be_empty)
        for note in read.notes:
            tell(f"{orders.name}: {note}")
        rows = tuple(Row({"quantity": 1} | cells_of(line)) for line in read.lines)  # the workbook shows every quantity
        return _with_cautions_told(orders, replace(new_project(settings, now(settings.planning.time_zone)), rows=rows))
    project = read_project(orders)
    if settings:
        try:
            project = with_settings(project, settings)
        except InputError as error:
            raise InputError(f"{settings_file} does not suit {orders}: {error}") from None
    for text in left_out(project):
        tell(f"{orders.name}: {text}")
    return _with_cautions_told(
        orders, replace(project, start=next_start(project, now(project.settings.planning.time_zone)))
    )


def _result_of(query_file: Path, connection: str, seconds: int) -> Sheet:
    query = decode(read_bytes(query_file, MOST_QUERY_BYTES))
    if "\0" in query:
        raise InputError(f"{query_file} is no text file. With --odbc, ORDERS is a file that holds one SQL query.")
    password = os.environ.get(PASSWORD_VARIABLE)
    try:
        return query_sheet(QuerySource(connection, query, seconds=seconds), {PASSWORD: password} if password else {})
    except InputError as error:
        raise InputError(f"{query_file}: {error}") from None


def _with_cautions_told(orders: Path, project: Project) -> Project:
    for caution in cautions(state_of(project)):
        tell(f"{orders.name}: {caution.text}")
    return project


def left_out(project: Project) -> list[str]:
    """A project may hold rows with a fault. As in the window, the rest is still planned."""
    faults = book_of(project.rows, project.settings).faults
    return [
        f"Row {position + 1} ({project.rows[position].id or 'no id'}) is left out. "
        f"{' '.join(dict.fromkeys(causes.values()))}"
        for position, causes in sorted(faults.items())
    ]


def check_output(path: Path, *inputs: Path | None) -> None:
    """Before the search, so that a slip of the pen costs neither the wait nor a file."""
    try:
        if path.exists() and any(one and one.exists() and path.samefile(one) for one in inputs):
            raise InputError(f"{path} is one of the files to read. Give the workbook another name.")
        if not path.resolve().parent.is_dir():
            raise InputError(f"{path} can't be written: its folder is missing, or the drive is not connected.")
    except OSError as error:
        raise InputError(f"{path} can't be written: {error.strerror}.") from None
