import pytest

from htcp_engine.errors import InputError
from htcp_engine.files.charge_numbers import recall_numbers, store_numbers
from htcp_engine.project.execution.lifecycle import release
from tests.week import harden_and_temper


def test_numbers_that_were_given_outlast_closing_without_saving():
    saved = harden_and_temper()
    store_numbers(release(saved, [1, 2]), None)
    assert release(recall_numbers(saved, None), [1]).charges[0].number == 3


def test_a_colleague_on_another_pc_learns_them_from_beside_the_project(tmp_path, monkeypatch):
    saved, path = harden_and_temper(), tmp_path / "shop.htcp"
    store_numbers(release(saved, [1, 2]), path)
    monkeypatch.setenv("HTCP_HOME", str(tmp_path / "colleague"))
    assert recall_numbers(saved, None).last_number == 0
    assert recall_numbers(saved, path).last_number == 2


def test_another_project_counts_for_itself():
    store_numbers(release(harden_and_temper(), [1, 2]), None)
    assert recall_numbers(harden_and_temper(), None).last_number == 0


def test_one_damaged_copy_does_no_harm(tmp_path):
    saved, path = harden_and_temper(), tmp_path / "shop.htcp"
    store_numbers(release(saved, [1, 2]), path)
    next(tmp_path.glob(".htcp-numbers-*")).write_bytes(b"\xff{")
    assert recall_numbers(saved, path).last_number == 2


def test_the_planner_is_told_when_no_copy_can_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("HTCP_HOME", str(tmp_path / "file"))
    with pytest.raises(InputError, match="Save now"):
        store_numbers(harden_and_temper(), tmp_path / "gone" / "shop.htcp")
