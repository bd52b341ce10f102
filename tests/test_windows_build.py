"""What can be checked of the Windows build without building it. packaging/try_under_wine.py tries the rest."""

import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
BUILD = ROOT / "packaging"


def test_the_installer_pins_every_dependency_within_its_range():
    listed = (BUILD / "windows" / "requirements.txt").read_text().splitlines()
    pins = {canonicalize_name(name): version for name, version in (row.split("==") for row in listed if "==" in row)}
    for text in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]:
        wanted = Requirement(text)
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier


def test_the_build_names_the_tools_that_it_lacks(tmp_path):
    command = [sys.executable, "-B", BUILD / "build_windows.py", tmp_path / "out"]
    done = subprocess.run(command, env={"PATH": str(tmp_path)}, capture_output=True, text=True)
    assert done.returncode == 1
    assert "makensis: install Debian's nsis" in done.stderr
    assert "micromamba" in done.stderr


def test_the_uninstaller_removes_listed_files_and_then_only_empty_folders(tmp_path, monkeypatch):
    (tmp_path / "Lib").mkdir()
    (tmp_path / "Lib" / "a$b.py").touch()
    monkeypatch.syspath_prepend(BUILD)
    script = runpy.run_path(str(BUILD / "build_windows.py"))["removal_script"](tmp_path)
    assert script.splitlines() == [r'Delete "$INSTDIR\Lib\a$$b.py"', r'RMDir "$INSTDIR\Lib"']


@pytest.mark.parametrize(
    ("before", "add", "after"),
    [("", True, r"C:\H\bin"), (r"%A%;c:\h\BIN\;B", True, r"%A%;B;C:\H\bin"), (r"A;C:\H\bin;C:\H", False, r"A;C:\H")],
)
def test_the_users_path_gains_and_loses_only_our_folder(before, add, after):
    assert runpy.run_path(str(BUILD / "windows" / "user_path.py"))["edited"](before, r"C:\H\bin", add) == after


def test_qts_third_party_notices_are_gathered_whole_from_its_source(tmp_path, monkeypatch):
    part = tmp_path / "src" / "3rdparty" / "one"
    part.mkdir(parents=True)
    (tmp_path / "LICENSES").mkdir()
    (tmp_path / "LICENSES" / "MIT.txt").write_text("a standard text")
    (part / "COPYING").write_text("its own text")
    (part / "qt_attribution.json").write_text(
        '[{"Name": "One", "Copyright": "Ann\nBen", "LicenseFile": "COPYING"},'
        ' {"Name": "Two", "Copyright": ["Cai"], "LicenseId": "MIT OR Other"}]'
    )
    monkeypatch.syspath_prepend(BUILD)
    notices = runpy.run_path(str(BUILD / "qt_notices.py"))["from_source"](tmp_path)
    assert " ".join(notices.replace("=", "").split()) == "One Ann Ben its own text Two Cai a standard text"
