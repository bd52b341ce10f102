"""What only a process of its own can show: its imports, its streams, and Ctrl+C."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import htcp_engine
from htcp_engine.places import resource

ROOT = Path(htcp_engine.__file__).parent.parent
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal and signals")


def start(*arguments, python=(), stdout=subprocess.PIPE, stderr=subprocess.PIPE, **variables):
    command = [sys.executable, *python, "-m", "htcp_engine", *arguments]
    environment = os.environ | {"PYTHONPATH": ROOT} | variables
    # A shell's background job ignores Ctrl+C, and would pass that on.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return subprocess.Popen(command, stdout=stdout, stderr=stderr, env=environment)
    finally:
        signal.signal(signal.SIGINT, before)


def imported(*arguments):
    process = start(*arguments, python=("-X", "importtime"))
    _, err = process.communicate()
    assert process.returncode == 0
    return {row.rpartition("|")[2].strip() for row in err.decode().splitlines()}


def test_planning_never_imports_qt():
    modules = imported("plan", "orders.csv", "--method", "iga", "--xlsx", "plan.xlsx")
    assert "numba" in modules
    assert not modules & {"PySide6", "htcp_gui"}


def test_reading_a_text_file_imports_nothing_slow():
    assert not imported("orders", "orders.csv", "--json") & {"numba", "highspy", "pandas", "openpyxl"}


def test_a_character_that_the_code_page_lacks_is_escaped():
    Path("orders.csv").write_text("id,weight_kg,temperature_c,cooling\n铸é,1,900,air\n", encoding="utf-8")
    table = start("orders", "orders.csv", PYTHONIOENCODING="cp437")
    assert "\\u94f8é" in table.communicate()[0].decode("cp437")
    listed = start("orders", "orders.csv", "--json", PYTHONIOENCODING="cp437")
    assert json.loads(listed.communicate()[0])[0]["id"] == "铸é"
    assert table.returncode == listed.returncode == 0


def test_a_closed_pipe_ends_with_one_line():
    reading, writing = os.pipe()
    os.close(reading)
    process = start("orders", "orders.csv", stdout=writing)
    os.close(writing)
    caution, message = process.communicate()[1].decode().splitlines()
    assert process.returncode == 2
    assert "no sections" in caution
    assert message.startswith("The output could not be written")


@posix_only
def test_a_terminal_shows_progress_and_ctrl_c_gives_the_best_plan_so_far():
    screen, terminal = os.openpty()
    orders, settings = resource("samples/article.csv"), resource("samples/article.toml")
    process = start("plan", orders, "--settings", settings, "--iterations", str(10**9), "--json", stderr=terminal)
    os.close(terminal)
    shown = b""
    while shown.count(b"cost") < 3:
        shown += os.read(screen, 1000)
    process.send_signal(signal.SIGINT)
    made = json.loads(process.communicate()[0])
    os.close(screen)
    assert (process.returncode, made["stopped"]) == (0, True)
    assert made["charges"]
    assert "best plan" in made["messages"][0]


@posix_only
def test_the_first_run_says_that_it_compiles_and_ctrl_c_gives_the_constructed_plan(folder):
    orders, settings = resource("samples/article.csv"), resource("samples/article.toml")
    process = start("plan", orders, "--settings", settings, "--json", HTCP_CACHE=str(folder / "empty"))
    assert any(b"only once" in row for row in process.stderr)
    process.send_signal(signal.SIGINT)
    made = json.loads(process.communicate()[0])
    assert (process.returncode, made["stopped"]) == (0, True)
    assert made["charges"]


@posix_only
def test_ctrl_c_ends_the_compiling_of_a_method_that_has_no_first_plan(folder):
    process = start("plan", "orders.csv", "--method", "iga", "--json", HTCP_CACHE=str(folder / "empty"))
    assert b"no sections" in process.stderr.readline()
    assert b"only once" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    assert (*process.communicate(), process.returncode) == (b"", b"Stopped.\n", 130)
