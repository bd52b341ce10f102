"""Runs one query in a process of its own, where a driver that hangs or crashes takes nothing with it.

It is a script, and imports nothing of HTCP. It reads one line of JSON, and answers with one. When its input is
closed, it cancels the query and ends. It never commits.
"""

import contextlib
import json
import os
import re
import signal
import sys
from datetime import date, datetime
from decimal import Decimal
from threading import Thread
from typing import Any

# By the database's name. The drivers of PostgreSQL and SQLite both ignore ODBC's own request to be read-only.
_READ_ONLY = {
    "postgresql": ("SET TRANSACTION READ ONLY",),
    "sqlite": ("PRAGMA query_only = 1",),
    "mysql": ("SET SESSION TRANSACTION READ ONLY",),
    "mariadb": ("SET SESSION TRANSACTION READ ONLY",),
    "oracle": ("SET TRANSACTION READ ONLY",),
}
# PostgreSQL's driver would run several statements, a COMMIT among them. The server opens a cursor for only one.
_OPEN_CURSOR = "DO 'DECLARE c refcursor := ''htcp''; BEGIN OPEN c FOR EXECUTE current_setting(''htcp.query''); END'"
# Or SQLite's driver makes a file that is missing, and resets the journal mode. A mode that is none changes nothing.
# It goes first: that driver knows no braces, and loses the key that follows a value with a semicolon.
_FOR_SQLITE = "NoCreat=1;JournalMode=unchanged;"
_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[+-]?\d+)?")
_cursors: list[Any] = []


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the command, which then cancels
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # a driver may print
        request = json.loads(sys.stdin.buffer.readline())
        try:
            import pyodbc
        except ImportError as error:
            reply = {"fault": "no manager", "text": str(error)}
        else:
            # Only now: on Windows, loading a library can wait for a thread that is reading the input.
            Thread(target=_cancel_when_told, daemon=True).start()
            reply = _reply(pyodbc, request) if request else {"drivers": pyodbc.drivers()}
        answer.write(json.dumps(reply).encode() + b"\n")
    os._exit(0)


def _cancel_when_told() -> None:
    os.read(0, 1)
    for cursor in _cursors:
        with contextlib.suppress(Exception):
            cursor.cancel()  # or the server would work on
    os._exit(1)


def _reply(pyodbc: Any, request: dict[str, Any]) -> dict[str, Any]:
    pyodbc.pooling = False
    try:
        sources = {name.lower(): driver for name, driver in pyodbc.dataSources().items()}
        driver = request["driver"] or sources.get(request["dsn"].lower(), "")
        more = _FOR_SQLITE if "sqlite" in driver.lower() else ""
        connection = pyodbc.connect(more + request["connection"], autocommit=False, readonly=True)
    except Exception as error:
        if error.args[0] in ("IM002", "IM003", "IM014") or "Can't open lib" in str(error):
            known = {"sources": list(pyodbc.dataSources()), "drivers": pyodbc.drivers()}
            return {"fault": "no driver", "text": _words(error), **known}
        return {"fault": "connection", "text": _words(error)}
    try:
        return _result(pyodbc, connection, request)
    except Exception as error:
        return {"fault": "query", "text": _words(error)}
    finally:
        with contextlib.suppress(Exception):
            connection.rollback()
            connection.close()


def _result(pyodbc: Any, connection: Any, request: dict[str, Any]) -> dict[str, Any]:
    database = connection.getinfo(pyodbc.SQL_DBMS_NAME).lower()
    if database == "sqlite":
        _take_values_as_stored(pyodbc, connection)
    cursor = connection.cursor()
    _cursors.append(cursor)
    for statement in _READ_ONLY.get(database, ()):
        cursor.execute(statement)
    if database == "postgresql":
        cursor.execute("SELECT set_config('htcp.query', ?, true)", request["query"]).fetchall()
        cursor.execute(_OPEN_CURSOR)
        cursor.execute(f"FETCH {request['most_rows'] + 1} FROM htcp")
    else:
        cursor.execute(request["query"])
    rows: list[list[object]] = [[column[0].partition("\0")[0] for column in cursor.description or ()]]
    letters = 0
    for row in cursor if cursor.description else ():
        rows.append([_plain(value) for value in row])
        letters += sum(len(value) for value in row if isinstance(value, str))
        if len(rows) > request["most_rows"] + 1:
            return {"fault": "rows"}
        if len(rows) * len(row) > request["most_cells"] or letters > request["most_letters"]:
            return {"fault": "size"}
    if database == "postgresql":
        # A function can turn read-only off. What it wrote is rolled back, and nobody should rely on such a query.
        with contextlib.suppress(pyodbc.ProgrammingError):  # versions before 10 can't tell
            if cursor.execute("SELECT txid_current_if_assigned()").fetchval() is not None:
                return {"fault": "writes"}
    return {"rows": rows}


def _take_values_as_stored(pyodbc: Any, connection: Any) -> None:
    """Any SQLite column can hold anything. The driver would make 12 of 12.5, and NULL of a date such as 04.01.2027."""

    def number(stored: bytes | None) -> object:
        text = stored and stored.decode(errors="replace")
        return Decimal(text) if text and _NUMBER.fullmatch(text) else text or None

    for kind in (
        *("BIT", "TINYINT", "SMALLINT", "INTEGER", "BIGINT", "NUMERIC", "DECIMAL", "FLOAT", "REAL", "DOUBLE"),
        *("TYPE_DATE", "TYPE_TIME", "TYPE_TIMESTAMP"),
    ):
        connection.add_output_converter(getattr(pyodbc, f"SQL_{kind}"), number)


def _plain(value: object) -> object:
    """As JSON can hold it. What it has no type for is a pair of a kind and a text."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, int | float | Decimal):
        exact = Decimal(value)
        if not exact.is_finite():
            return ["error", str(value)]
        return float(exact) if abs(exact) < 2**53 else str(value)  # a long order number keeps every digit
    if isinstance(value, datetime):
        return ["moment", value.replace(microsecond=0, tzinfo=None).isoformat()]
    if isinstance(value, date):
        return ["day", value.isoformat()]
    return ["error", "#BINARY"] if isinstance(value, bytes | bytearray) else str(value)


def _words(error: Exception) -> str:
    return str(error.args[-1] if error.args else repr(error))


if __name__ == "__main__":
    main()
