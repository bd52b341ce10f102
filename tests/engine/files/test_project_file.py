import io
import json
import os
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.files import project_file
from htcp_engine.files.project_file import DamagedProject, is_project, pack, read_project, unpack, write_project
from htcp_engine.model.line import cells_of
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row, Unread
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, line, project
from tests.problems import random_charges, random_problem

PATH = Path("plan.htcp")


def random_project(seed):
    problem = random_problem(seed, through=False)
    rows = tuple(Row(cells_of(one)) for one in problem.lines)
    return Project(settings=problem.settings, start=START, rows=rows, charges=random_charges(problem, seed))


def document_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return json.loads(archive.read("project.json"))


def zipped(document):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("project.json", json.dumps(document))
    return packed.getvalue()


@given(st.integers(0, 10**6), st.text(min_size=1))
def test_a_saved_project_opens_as_it_was(seed, text):
    saved = random_project(seed)
    unfinished = Row({"note": text}).with_cell("weight_kg", Unread(text, "It is no number."))
    saved = replace(saved, rows=(*saved.rows, unfinished, Row()))
    assert unpack(pack(saved), PATH) == saved


def test_half_a_character_from_the_clipboard_does_not_stop_a_save():
    assert unpack(pack(project([line("A", note="a\ud83d")])), PATH).rows[0].cells["note"] == "a?"


@pytest.mark.parametrize("seed", range(60))
def test_mangled_bytes_give_the_project_or_a_message(seed):
    dice, saved = Random(seed), random_project(seed)
    content = bytearray(pack(saved))
    at = dice.randrange(len(content))
    content[at : at + dice.choice([1, 20, 10**6])] = dice.randbytes(dice.choice([0, 1, 20]))
    try:
        assert unpack(bytes(content), PATH) == saved
    except DamagedProject as error:
        assert str(error).startswith("plan.htcp is damaged")


def places(value):
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(inner, dict | list):
            yield from places(inner)


@pytest.mark.parametrize("seed", range(40))
def test_a_mangled_document_gives_a_project_that_can_be_shown_or_a_message(seed):
    dice, content = Random(seed), pack(random_project(seed))
    for _ in range(25):
        document = document_of(content)
        holder, key = dice.choice(list(places(document)))
        times = ["0001-01-01T00:00:00", "9999-12-31T23:59:00", "2027-01-04T06:00:00Z"]
        holder[key] = dice.choice([None, "", "x", -1, 0, 1e308, 10**30, True, [], {}, *times])
        try:
            opened = state_of(unpack(zipped(document), PATH))
        except InputError as error:
            assert "plan.htcp" in str(error)
        else:
            assert all(opened.reasons.values())


def test_a_project_from_a_newer_version_is_refused_by_name():
    document = document_of(pack(random_project(0))) | {"version": 99, "written_by": "7.0", "project": [], "more": 1}
    with pytest.raises(InputError, match=r"saved by a newer HTCP \(7\.0\)") as refusal:
        unpack(zipped(document), PATH)
    assert not isinstance(refusal.value, DamagedProject)


def test_a_project_that_unpacks_beyond_the_limit_is_not_unpacked(monkeypatch):
    content = pack(random_project(0))
    monkeypatch.setattr(project_file, "MOST_UNPACKED", 100)
    with pytest.raises(InputError, match="too large"):
        unpack(content, PATH)


def test_a_project_that_would_not_open_again_does_not_replace_the_file(tmp_path):
    path, sound = tmp_path / "plan.htcp", project([line("A")], None, ("F1", {"A": 1}))
    write_project(path, sound)
    with pytest.raises(InputError, match="would not open again"):
        write_project(path, replace(sound, charges=(replace(sound.charges[0], furnace="F9"),)))
    assert read_project(path) == sound


def test_a_project_is_known_by_its_content_under_any_name(tmp_path):
    write_project(tmp_path / "plan.bak", random_project(0))
    (tmp_path / "orders.csv").write_text("id,weight_kg\n")
    assert [is_project(tmp_path / name) for name in ("plan.bak", "orders.csv", "gone.HTCP")] == [True, False, True]


# Forked from a process of its own, because starting Python 200 times would take a minute.
SAVERS = """
import os, sys
from htcp_engine.files.project_file import read_project, write_project
path, versions = sys.argv[1], [read_project(name) for name in sys.argv[2:]]
for _ in sys.stdin:
    if child := os.fork():
        os.waitpid(child, 0)
        print("dead", flush=True)
    else:
        print(os.getpid(), flush=True)
        while True:
            for version in versions:
                write_project(path, version)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_process_killed_while_it_saves_leaves_the_old_project_or_the_new(tmp_path):
    versions, path = [random_project(1), random_project(2)], tmp_path / "plan.htcp"
    sources = [tmp_path / "old.htcp", tmp_path / "new.htcp"]
    for place, version in zip([*sources, path], [*versions, versions[0]], strict=True):
        write_project(place, version)
    dice, opened = Random(0), []
    command = [sys.executable, "-c", SAVERS, path, *sources]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as savers:
        for _ in range(200):
            print(file=savers.stdin, flush=True)
            saver, before = int(savers.stdout.readline()), path.stat()
            try:
                while path.stat() == before:
                    time.sleep(0.0005)
                time.sleep(dice.uniform(0, 0.01))
            finally:
                os.kill(saver, signal.SIGKILL)
            assert savers.stdout.readline() == "dead\n"
            opened.append(versions.index(read_project(path)))
    assert set(opened) == {0, 1}
