"""Against the real drivers of SQLite and PostgreSQL."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime
from pathlib import Path
from threading import Event

import pytest

from htcp_engine.errors import InputError
from htcp_engine.files.erp import odbc
from htcp_engine.files.erp.odbc import NotConnected, odbc_drivers, query_sheet
from htcp_engine.files.orders.sheet import error_value
from htcp_engine.files.orders.stopping import stopped_by
from htcp_engine.model.erp_link import QuerySource
from tests.databases import OPEN_ORDERS, ORDERS, PASSWORD, in_sqlite, needs_drivers

pytestmark = needs_drivers
SLEEPING = "SELECT count(*) FROM pg_stat_activity WHERE usename = 'planner' AND wait_event = 'PgSleep'"
ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n"


def rows(connection, query, **more):
    secrets = {"PWD": PASSWORD} if "UID" in connection else {}
    return query_sheet(QuerySource(connection, query, **more), secrets).rows


def until(done):
    for _ in range(1200):
        if done():
            return
        time.sleep(0.05)
    pytest.fail("it never happened")


@pytest.fixture
def sqlite(tmp_path):
    return in_sqlite(tmp_path / "erp.db", ORDERS)


@pytest.fixture
def unchecked(monkeypatch):
    """Without the check of the text, to try the guards behind it."""
    monkeypatch.setattr(odbc, "checked_query", str)


@pytest.fixture
def processes(monkeypatch):
    started, start = [], odbc._start
    monkeypatch.setattr(odbc, "_start", lambda: started.append(start()) or started[-1])
    return started


@pytest.mark.parametrize("option", ["", ";UseDeclareFetch=1;UseServerSidePrepare=0"])
def test_postgres_values_become_a_sheets_cells(postgres, option):
    query = """SELECT id, weight_kg AS "重量", cooling, due, customer, timestamp '2027-01-04 14:30:00.5', NULL,
        12345678901234567891, 'NaN'::float, 'x'::bytea FROM orders ORDER BY id"""
    head, first, second = rows(postgres.connection + option, query + " " * 9000 + "LIMIT 2")
    assert head[:2] == ["id", "重量"]
    assert first[:6] == ["00417", 1.125, "air", date(2027, 1, 6), "铸造厂 Müller", datetime(2027, 1, 4, 14, 30)]
    assert first[6:] == [None, "12345678901234567891", error_value("nan"), error_value("#BINARY")]
    assert second[:5] == ["B", 900, "air", None, None]


def test_sqlite_values_are_those_stored_whatever_the_columns_type(sqlite, tmp_path):
    in_sqlite(tmp_path / "erp.db", "INSERT INTO orders VALUES ('C', 12345678901, 'heavy', 912.5, '', '04.01.2027', '')")
    head, first, _, third = rows(sqlite, OPEN_ORDERS.replace("*", '*, 1 AS "重量"'))
    assert head[-1] == "重量"
    assert first == ["00417", 4, 1.125, 900, "air", "2027-01-06", "铸造厂 Müller", 1]
    assert third == ["C", 12345678901, "heavy", 912.5, None, "04.01.2027", None, 1]


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM orders",
        "WITH gone AS (DELETE FROM orders RETURNING *) SELECT * FROM gone",
        "SELECT * INTO copied FROM orders",
        "SELECT wipe()",
        "SELECT nextval('numbers')",
        "SELECT unlock_and_wipe()",
        "SELECT lo_create(0)",
        "SELECT 1; COMMIT; BEGIN READ WRITE; DELETE FROM orders; COMMIT",
    ],
)
def test_postgres_stays_as_it_was_even_if_the_text_were_let_through(postgres, unchecked, query):
    postgres.sql("""CREATE SEQUENCE IF NOT EXISTS numbers;
        CREATE OR REPLACE FUNCTION wipe() RETURNS int LANGUAGE sql AS 'DELETE FROM orders; SELECT 1';
        CREATE OR REPLACE FUNCTION unlock_and_wipe() RETURNS int LANGUAGE plpgsql
        AS 'BEGIN RESET transaction_read_only; RETURN wipe(); END'""")
    with pytest.raises(InputError, match=r"read-only|only reads|cannot open"):
        rows(postgres.connection, query)
    traces = "to_regclass('copied'), (SELECT count(*) FROM pg_largeobject_metadata), is_called"
    assert postgres.sql(f"SELECT (SELECT count(*) FROM orders), {traces} FROM numbers") == "2||0|f"


@pytest.mark.parametrize(
    "query", ["DELETE FROM orders", "PRAGMA user_version = 7", "PRAGMA query_only = 0; DELETE FROM orders; COMMIT"]
)
def test_a_sqlite_file_keeps_its_bytes_even_if_the_text_were_let_through(sqlite, tmp_path, unchecked, query):
    before = (tmp_path / "erp.db").read_bytes()
    with pytest.raises(InputError, match=r"readonly|only one"):
        rows(sqlite, query)
    assert (tmp_path / "erp.db").read_bytes() == before


def test_connecting_to_sqlite_changes_no_journal_mode_and_makes_no_file(tmp_path, monkeypatch):
    in_sqlite(tmp_path / "erp.db", f"PRAGMA journal_mode = WAL; {ORDERS}")
    (tmp_path / "odbc.ini").write_text(f"[Works]\nDriver=SQLite3\nDatabase={tmp_path / 'erp.db'}\n")
    monkeypatch.setenv("ODBCINI", str(tmp_path / "odbc.ini"))
    before = (tmp_path / "erp.db").read_bytes()
    assert len(rows("Works", OPEN_ORDERS)) == 3
    assert (tmp_path / "erp.db").read_bytes() == before
    with pytest.raises(InputError, match=r"mistyped\.db is missing"):
        rows(f"Driver=SQLite3;Database={tmp_path / 'mistyped.db'};UID=planner", OPEN_ORDERS)
    assert not (tmp_path / "mistyped.db").exists()
    with pytest.raises(InputError, match=r"(?s)no such ODBC data source.*Works.*SQLite3"):
        rows("Worsk", OPEN_ORDERS)


def test_cancel_also_stops_the_server_and_the_process_shows_no_password(postgres, processes, monkeypatch):
    monkeypatch.setenv("HTCP_ODBC_PASSWORD", PASSWORD)
    stop = Event()

    def ask():
        with stopped_by(stop):
            rows(postgres.connection, "SELECT pg_sleep(300)")

    with ThreadPoolExecutor() as pool:
        asking = pool.submit(ask)
        until(lambda: postgres.sql(SLEEPING) == "1")
        seen = b"".join(Path(f"/proc/{processes[0].pid}/{name}").read_bytes() for name in ("cmdline", "environ"))
        stop.set()
        assert "cancelled" in str(asking.exception())
    assert b"s3cr" not in seen
    until(lambda: postgres.sql(SLEEPING) == "0")


@pytest.mark.parametrize(("blow", "said"), [(signal.SIGSTOP, "did not answer within 1 s"), (signal.SIGKILL, "crashed")])
def test_a_driver_that_hangs_or_crashes_gives_a_message_and_leaves_no_process(sqlite, processes, blow, said):
    with ThreadPoolExecutor() as pool:
        asking = pool.submit(rows, sqlite, ENDLESS, seconds=1 if blow == signal.SIGSTOP else 60)
        until(lambda: processes)
        os.kill(processes[0].pid, blow)
        assert said in str(asking.exception())
    assert processes[0].returncode is not None


def test_a_wrong_password_and_a_wrong_query_are_told_in_the_databases_words(postgres):
    with pytest.raises(NotConnected, match="password authentication failed") as refusal:
        query_sheet(QuerySource(f"{postgres.connection};PWD=hunter2", OPEN_ORDERS), {})
    assert "hunter2" not in str(refusal.value)
    with pytest.raises(InputError, match=r'It says: ERROR: relation "\*\*\*" does not exist$'):
        rows(postgres.connection, f'SELECT * FROM "{PASSWORD}"')


def test_a_result_has_the_limit_of_a_sheet(sqlite, monkeypatch):
    monkeypatch.setattr(odbc, "MOST_ROWS", 2)
    assert len(rows(sqlite, OPEN_ORDERS)) == 3
    with pytest.raises(InputError, match="too many rows"):
        rows(sqlite, "SELECT id FROM orders UNION ALL SELECT 'C'")


def test_with_no_driver_manager_it_says_what_is_missing(sqlite, tmp_path, monkeypatch):
    assert "SQLite3" in odbc_drivers()
    (tmp_path / "libodbc.so.2").touch()  # found before the real one
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))
    with pytest.raises(InputError, match=r"(?s)ODBC is not set up.*libodbc.*unixodbc"):
        rows(sqlite, OPEN_ORDERS)
    assert odbc_drivers() is None
