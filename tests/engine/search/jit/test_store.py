import os
import subprocess
import sys
from pathlib import Path

import pytest

import htcp_engine
from htcp_engine.search.jit import store

CALLER = """import callee
from htcp_engine.search.jit.compiled import kernel

@kernel
def scaled(value):
    return value * callee.factor()

print(scaled(10), scaled.stats.cache_hits.total())
"""
CALLEE = '''from constants import FACTOR
from htcp_engine.search.jit.compiled import kernel

MESSAGE = "{0}"

@kernel
def factor():
    """{0}"""
    return FACTOR  # {0}
'''


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("HTCP_CACHE", str(tmp_path / "user"))
    return tmp_path / "user" / "cache" / "kernels"


def test_what_is_written_is_read_back_in_that_version_only():
    assert store.read("entry", "1") is None
    store.write("entry", "1", b"code")
    assert (store.read("entry", "1"), store.read("entry", "2")) == (b"code", None)


@pytest.mark.parametrize("damage", [lambda stored: b"", lambda stored: stored[:-1], lambda stored: stored[::-1]])
def test_a_damaged_entry_counts_as_missing_and_can_be_written_again(cache, damage):
    store.write("entry", "1", b"code")
    [path] = cache.glob("*/*")
    path.write_bytes(damage(path.read_bytes()))
    assert store.read("entry", "1") is None
    store.write("entry", "1", b"code")
    assert store.read("entry", "1") == b"code"


def test_a_folder_that_cannot_be_written_only_costs_compiling_again(tmp_path):
    (tmp_path / "user").write_text("a file stands in the way")
    store.write("entry", "1", b"code")
    assert store.read("entry", "1") is None


def test_only_the_newest_few_toolchains_are_kept(cache):
    for age in range(5):
        (cache / f"jit-{age}").mkdir(parents=True)
        os.utime(cache / f"jit-{age}", (0, 1000 - age))
    store.write("entry", "1", b"code")
    assert {path.name for path in cache.glob("jit-?")} == {"jit-0", "jit-1"}


def test_only_the_newest_versions_of_an_entry_are_kept(cache):
    store.write("other", "1", b"code")
    for version in range(20):
        store.write("entry", str(version), b"code")
        os.utime(next(cache.glob(f"*/entry-{version}")), (0, version))
    assert {path.name for path in cache.glob("*/*")} == {"other-1", *(f"entry-{n}" for n in range(8, 20))}


def test_a_kernel_is_loaded_by_the_next_process_until_something_that_it_uses_changes(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(htcp_engine.__file__).parent.parent))
    (tmp_path / "caller.py").write_text(CALLER)

    def result_and_hits(factor, words):
        (tmp_path / "constants.py").write_text(f"FACTOR = {factor}")
        (tmp_path / "callee.py").write_text(CALLEE.format(words))
        return subprocess.check_output([sys.executable, "-B", "caller.py"], cwd=tmp_path, text=True).split()

    assert result_and_hits(2, "Some words") == ["20", "0"]
    assert result_and_hits(2, "Other words") == ["20", "1"]
    assert result_and_hits(3, "Other words") == ["30", "0"]
