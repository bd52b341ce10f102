"""The result of a query over ODBC, as a sheet. It is the only connection that HTCP opens."""

import contextlib
import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Mapping
from datetime import date, datetime
from pathlib import Path
from threading import Thread
from typing import Any

from htcp_engine.errors import InputError
from htcp_engine.files.disk import cause_of
from htcp_engine.files.erp.connection import setting, split_secrets, with_secrets, without_secrets
from htcp_engine.files.erp.query_text import checked_query
from htcp_engine.files.orders.sheet import (
    MOST_BYTES,
    MOST_CELLS,
    MOST_LETTERS,
    MOST_ROWS,
    Raw,
    Sheet,
    cleaned,
    error_value,
)
from htcp_engine.files.orders.stopping import heed_stop
from htcp_engine.model.erp_link import QUERY_SECONDS, QuerySource
from htcp_engine.text.translation import tr

PASSWORD_VARIABLE = "HTCP_ODBC_PASSWORD"
_SCRIPT = Path(__file__).with_name("odbc_process.py")
_GLANCE_SECONDS = 0.05
_CANCEL_SECONDS = 1  # for the driver to tell the server, before the process is killed
_DRIVER_TALK = re.compile(r"^(\[[^]]*\] ?)+|;?\s*Error while \w+ the query|( \(-?\d+\))* \(SQL\w+\)")


class NotConnected(InputError):
    """The database did not let us in, perhaps for a wrong password."""


def query_sheet(source: QuerySource, secrets: Mapping[str, str]) -> Sheet:
    """Row 1 has the names of the columns. It can be stopped through `stopped_by`."""
    plain, written = split_secrets(source.connection)
    secrets = {**secrets, **written}
    request = {
        "query": checked_query(source.query),
        "connection": with_secrets(plain, secrets),
        "driver": setting(plain, "Driver"),
        "dsn": setting(plain, "DSN"),
        "most_rows": MOST_ROWS,
        "most_cells": MOST_CELLS,
        "most_letters": MOST_BYTES,
    }
    reply = _ask(request, source.seconds)
    if reply.get("fault") == "connection" and "sqlite" in setting(plain, "Driver").lower():
        path = setting(plain, "Database")
        if path and not os.path.exists(path):  # noqa: PTH110 (it never raises). The driver says only "connect failed"
            raise InputError(tr("{path} is missing, or its drive is not connected.", path=path))
    if "fault" in reply:
        raise _refusal(reply, secrets)
    sheet = Sheet("")
    for index, row in enumerate(reply["rows"]):
        sheet.put(index, [_cell(value) for value in row])
    if sheet.too_large or not sheet.rows:
        raise _refusal({"fault": "size" if sheet.too_large else "no table"}, secrets)
    return sheet


def odbc_drivers() -> list[str] | None:
    """None if the PC has no driver manager. It connects to nothing."""
    drivers: list[str] | None = _ask({}, QUERY_SECONDS).get("drivers")
    return drivers


def _ask(request: Mapping[str, object], seconds: float) -> dict[str, Any]:
    """The request goes through a pipe: anyone on the PC can read a command line."""
    deadline, answers = time.monotonic() + seconds, []
    process = _start()
    assert process.stdin and process.stdout
    to_it, from_it = process.stdin, process.stdout

    def exchange() -> None:
        with contextlib.suppress(OSError, ValueError), from_it:
            to_it.write(json.dumps(request).encode() + b"\n")
            to_it.flush()
            answers.append(from_it.readline())

    talk = Thread(target=exchange, daemon=True)
    talk.start()
    try:
        while talk.is_alive():
            heed_stop()
            if time.monotonic() > deadline:
                raise InputError(tr("The database did not answer within {seconds:number} s.", seconds=seconds))
            talk.join(_GLANCE_SECONDS)
    finally:
        with contextlib.suppress(OSError):
            to_it.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(_CANCEL_SECONDS)
        process.kill()
        process.wait()
    try:
        return dict(json.loads(answers[0]))
    except (IndexError, ValueError):
        raise InputError(tr("The ODBC driver crashed, and nothing was read. Try again, or update it.")) from None


def _start() -> subprocess.Popen[bytes]:
    python, flags = Path(sys.executable), 0
    if sys.platform == "win32":  # once installed, sys.executable is HTCP's launcher, and Python is beside it
        python, flags = python.with_name("python.exe"), subprocess.CREATE_NO_WINDOW
    try:
        return subprocess.Popen(
            [python, "-P", _SCRIPT],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={name: value for name, value in os.environ.items() if name != PASSWORD_VARIABLE},
            creationflags=flags,
        )
    except OSError as error:
        said = tr(
            "{path} runs the query, and could not be started: {cause}", path=python, cause=cause_of(error, Path(python))
        )
        raise InputError(said) from None


def _cell(value: Any) -> Raw:
    if isinstance(value, str):
        return cleaned(value.replace("\0", "")[:MOST_LETTERS])
    if isinstance(value, list):
        kind, text = value
        return error_value(text) if kind == "error" else (date if kind == "day" else datetime).fromisoformat(text)
    return value if isinstance(value, bool | float) else None


def _refusal(reply: Mapping[str, Any], secrets: Mapping[str, str]) -> InputError:
    said = " ".join(_DRIVER_TALK.sub("", without_secrets(reply.get("text", ""), secrets)).split())
    match reply["fault"]:
        case "connection":
            return NotConnected(tr("HTCP could not connect to the database. The driver says: {said}", said=said))
        case "no manager":
            text = tr(
                "ODBC is not set up on this PC: {said}\nOn Linux, install unixodbc and the database's driver.",
                said=said,
            )
        case "no driver":
            text = tr(
                "This PC has no such ODBC data source or driver. It must be a 64-bit one.\n"
                "Data sources: {sources:list}\nDrivers: {drivers:list}",
                sources=reply["sources"] or ["–"],
                drivers=reply["drivers"] or ["–"],
            )
        case "rows":
            text = tr("The query gives too many rows: the limit is {most:,}. Ask for open orders only.", most=MOST_ROWS)
        case "size":
            text = tr("The query's result is too large. Ask only for the columns that are needed.")
        case "no table":
            text = tr("The query gives no columns.")
        case "writes":
            text = tr("HTCP only reads, and the query calls a function that writes. That was rolled back.")
        case _:
            text = tr("The database did not run the query. It says: {said}", said=said)
    return InputError(text)
