import os

import pytest

from htcp_engine.errors import InputError
from htcp_engine.files.erp import order_file
from htcp_engine.files.erp.fetching import after_import, fetch_file
from htcp_engine.files.erp.order_file import find_file, whole_file
from htcp_engine.model.erp_link import ErpLink, FileSource, FolderSource, QuerySource


class Clock:
    """Stands in for the module `time`. Each sleep lets the ERP do its next act."""

    def __init__(self, path, acts):
        self.now, self.acts, self.time = 0, iter(acts), lambda: path.stat().st_mtime

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds
        next(self.acts, lambda: None)()


def test_the_newest_file_is_no_lock_file_temporary_file_or_one_of_our_own(tmp_path):
    names = (
        "orders-1.csv ORDERS-2.CSV stock.xlsx ~$orders.xlsx .~lock.orders.csv# orders-3.csv.part htcp-orders.csv a.pdf"
    )
    for age, name in enumerate(names.split()):
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (age, age))
    (tmp_path / "orders-old.csv").mkdir()
    found = {one: find_file(FolderSource(str(tmp_path), one)).path.name for one in ("", "*orders*", "x; *-1.*")}
    assert found == {"": "stock.xlsx", "*orders*": "ORDERS-2.CSV", "x; *-1.*": "orders-1.csv"}
    with pytest.raises(InputError, match=r"no file like \*\.ods"):
        find_file(FolderSource(str(tmp_path), "*.ods"))
    with pytest.raises(InputError, match="not connected"):
        find_file(FolderSource(str(tmp_path / "gone")))


@pytest.mark.parametrize(("part", "pause"), [(b"A,1200\n", 8), (b"A,12", 40), (b"", 40), (b"PK\x03\x04\n", 40)])
def test_a_file_is_read_only_when_the_erp_has_finished_it(tmp_path, monkeypatch, part, pause):
    path, whole = tmp_path / "orders.csv", b"A,1200\nB,5\n"
    path.write_bytes(part)
    monkeypatch.setattr(order_file, "time", Clock(path, [*[lambda: None] * pause, lambda: path.write_bytes(whole)]))
    assert whole_file(FileSource(str(path)))[1] == whole


def test_a_file_that_keeps_growing_is_refused_and_no_older_one_stands_in(tmp_path, monkeypatch):
    (tmp_path / "old.csv").write_text("A\n")
    os.utime(tmp_path / "old.csv", (1, 1))
    (path := tmp_path / "new.csv").touch()
    monkeypatch.setattr(order_file, "time", Clock(path, [lambda: path.write_text(path.read_text() + "A\n")] * 999))
    with pytest.raises(InputError, match=r"new\.csv is still being written"):
        whole_file(FolderSource(str(tmp_path)))


def test_a_picked_file_becomes_the_source_unless_a_folder_or_a_query_is(tmp_path):
    (path := tmp_path / "rush.csv").write_text("id,weight_kg\nA,1\n")
    picked = fetch_file(path)
    assert after_import(ErpLink(source=FileSource("/other.csv")), picked).source == FileSource(str(path))
    for source in (QuerySource("DSN=ERP", "SELECT 1"), FolderSource(str(tmp_path), "orders*")):
        assert after_import(ErpLink(source=source), picked) == ErpLink(source=source)
    link = after_import(ErpLink(source=FolderSource(str(tmp_path))), picked)
    assert (link.source, link.digest) == (FolderSource(str(tmp_path)), picked.digest)
