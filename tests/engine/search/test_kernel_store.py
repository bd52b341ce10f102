import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import htcp_engine
from htcp_engine.search import kernel_store

CALLER = """from htcp_engine.search.compiled import kernel
from htcp_engine.search.tiny.callee import factor

@kernel
def scaled(value):
    return value * factor()
"""
CALLEE = "from htcp_engine.search.compiled import kernel\n\n@kernel\ndef factor():\n    return {}\n"
USE = "from htcp_engine.search.tiny import scaled; print(scaled(10), scaled.stats.cache_hits.total())"


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("HTCP_CACHE", str(tmp_path / "user"))
    return tmp_path / "user" / "cache" / "kernels"


def test_what_is_written_is_read_back():
    assert kernel_store.read("genetic", "entry") is None
    kernel_store.write("genetic", "entry", b"code")
    assert kernel_store.read("genetic", "entry") == b"code"


@pytest.mark.parametrize("damage", [lambda stored: b"", lambda stored: stored[:-1], lambda stored: stored[::-1]])
def test_a_damaged_entry_counts_as_missing_and_can_be_written_again(cache, damage):
    kernel_store.write("genetic", "entry", b"code")
    [path] = cache.glob("*/entry")
    path.write_bytes(damage(path.read_bytes()))
    assert kernel_store.read("genetic", "entry") is None
    kernel_store.write("genetic", "entry", b"code")
    assert kernel_store.read("genetic", "entry") == b"code"


def test_a_folder_that_cannot_be_written_only_costs_compiling_again(tmp_path):
    (tmp_path / "user").write_text("a file stands in the way")
    kernel_store.write("genetic", "entry", b"code")
    assert kernel_store.read("genetic", "entry") is None


def test_only_the_newest_few_versions_are_kept(cache):
    for age in range(5):
        (cache / f"genetic-{age}").mkdir(parents=True)
        os.utime(cache / f"genetic-{age}", (0, 1000 - age))
    (cache / "colgen-0").mkdir()
    kernel_store.write("genetic", "entry", b"code")
    assert {path.name for path in cache.glob("*-?")} == {"genetic-0", "genetic-1", "colgen-0"}


def test_a_kernel_is_loaded_by_the_next_process_until_its_callee_changes(tmp_path):
    package = shutil.copytree(Path(htcp_engine.__file__).parent, tmp_path / "htcp_engine")
    tiny = package / "search" / "tiny"
    tiny.mkdir()
    (tiny / "__init__.py").write_text(CALLER)

    def result_and_hits(factor):
        (tiny / "callee.py").write_text(CALLEE.format(factor))
        return subprocess.check_output([sys.executable, "-B", "-c", USE], cwd=tmp_path, text=True).split()

    assert result_and_hits(2) == ["20", "0"]
    assert result_and_hits(2) == ["20", "1"]
    assert result_and_hits(3) == ["30", "0"]
