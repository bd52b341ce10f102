"""Real databases for the tests: a SQLite file, and a throw-away PostgreSQL cluster on a socket of its own."""

import os
import shutil
import sqlite3
import subprocess
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

PASSWORD = "s3cr;et}+%41 pw"
OPEN_ORDERS = "SELECT * FROM orders ORDER BY id"
ORDERS = """CREATE TABLE orders (id varchar(20), quantity integer, weight_kg numeric, temperature_c integer,
    cooling char(8), due date, customer varchar(40));
    INSERT INTO orders VALUES ('00417', 4, 1.125, 900, 'air', '2027-01-06', '铸造厂 Müller'),
    ('B', 1, 900, 910, 'air', NULL, NULL);"""

needs_drivers = pytest.mark.skipif(not shutil.which("apt-get"), reason="the drivers are Debian's")


def in_sqlite(path, script):
    """Its connection string, after running the script."""
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)
    return f"Driver=SQLite3;Database={path}"


class Postgres:
    def __init__(self, folder, programs):
        self.folder, self.programs = folder, programs
        self.connection = f"Driver={{PostgreSQL Unicode}};Server={folder};Port=5432;Database=postgres;UID=planner"

    def run(self, program, *arguments):
        """PostgreSQL will not run as root."""
        done = subprocess.run(
            [self.programs / program, *arguments],
            user="nobody" if os.geteuid() == 0 else None,
            cwd=self.folder,
            env={
                "PGHOST": str(self.folder),
                "PGUSER": "owner",
                "PGDATA": str(self.folder / "data"),
                "LC_ALL": "C.UTF-8",
            },
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def sql(self, script):
        return self.run("psql", "-XAtq", "-v", "ON_ERROR_STOP=1", "-d", "postgres", "-c", script)


@contextmanager
def postgres_cluster():
    """The planner's account may do anything, so that only HTCP's own guards stop a write."""
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    assert found, "PostgreSQL is missing: python3 packaging/start.py setup installs it"
    with tempfile.TemporaryDirectory(prefix="htcp-") as name:  # pytest's own is too long a name for a socket
        server = Postgres(Path(name), found[-1].parent)
        if os.geteuid() == 0:
            shutil.chown(name, "nobody")
        server.run("initdb", "-U", "owner", "-A", "trust", "--no-sync", "-E", "UTF8")
        (server.folder / "data" / "pg_hba.conf").write_text("local all owner trust\nlocal all all scram-sha-256\n")
        server.run("pg_ctl", "start", "-w", "-l", "log", "-o", f"-c listen_addresses= -c fsync=off -k {name}")
        # Debian has the driver leave a log in /tmp for each connection.
        drivers = Path("/etc/odbcinst.ini").read_text().replace("CommLog=1", "CommLog=0")
        (server.folder / "odbcinst.ini").write_text(drivers)
        try:
            server.sql(f"CREATE ROLE planner SUPERUSER LOGIN PASSWORD '{PASSWORD}'; {ORDERS}")
            with pytest.MonkeyPatch.context() as patch:
                patch.setenv("ODBCSYSINI", name)
                yield server
        finally:
            server.run("pg_ctl", "stop", "-m", "immediate")
