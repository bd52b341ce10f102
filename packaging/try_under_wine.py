"""Installs, tries, upgrades and uninstalls a built installer under Wine.

    python packaging/try_under_wine.py INSTALLER RESULTS [--over OLDER_INSTALLER]

RESULTS gets the self-test's files: look at window.png and sheets.pdf.
"""

import argparse
import json
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from build_tools import ROOT, require_tools, say
from wine_prefix import TOOLS, Wine, windows_path

_FOLDER = "Wärme 热处理"  # a space and two more alphabets
_REGISTERED = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\HTCP"
_OPENS = r"HKCU\Software\Classes\HTCP.Project\shell\open\command"


def require(holds: object, what: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {what}")
    say(f"ok: {what}")


def registry(wine: Wine, key: str) -> str:
    try:
        return wine.run("reg", "query", key)
    except subprocess.CalledProcessError:
        return ""


def self_test(home: Path, into: Path, wine: Wine, *options: str) -> bool:
    wine.add_what_qt_needs(home / "Lib" / "site-packages" / "PySide6" / "Qt6Core.dll")
    try:
        wine.run(home / "htcp-gui.exe", "--self-test", windows_path(into), *options, screen=True)
    finally:
        for log in wine.prefix.glob("drive_c/users/*/AppData/Local/HTCP/Logs/htcp.log"):
            shutil.copy(log, into.parent)
    return "The self-test passed." in (into / "self-test.txt").read_text(encoding="utf-8")


def upgrade(older: Path, installer: Path, home: Path, results: Path, wine: Wine) -> None:
    wine.run(older, "/S", f"/D=C:\\{home.name}", screen=True)
    htcp = home / "bin" / "htcp.exe"
    before = wine.run(htcp, "--version").strip()
    require(self_test(home, results / "older", wine), f"the older one ({before}) passes its self-test")
    wine.run(installer, "/S", screen=True)
    after = wine.run(htcp, "--version").strip()
    require(after != before and after.split()[-1] in registry(wine, _REGISTERED), f"it is upgraded to {after}")
    require(len(list(home.glob("app/*.dist-info"))) == 1, "the older one is gone")
    plan = json.loads(
        wine.run(htcp, "plan", windows_path(results / "older" / "project.htcp"), "--seconds", "2", "--json")
    )
    require(plan["charges"], "a project that the older one saved is read and planned")


def try_out(installer: Path, older: Path | None, results: Path, wine: Wine) -> None:
    drive = wine.prefix / "drive_c"
    home = drive / _FOLDER.replace(" ", "")  # NSIS wants /D= unquoted, which Wine can't pass on with a space in it
    if older:
        upgrade(older.resolve(), installer, home, results, wine)
    else:
        wine.run(installer, "/S", f"/D=C:\\{home.name}", screen=True)
    require((home / "htcp-gui.exe").is_file(), "it installs silently")
    require(len(list(drive.rglob("HTCP *.lnk"))) == 2, "the Start menu has the planner and the operator")
    require("htcp-gui.exe" in registry(wine, _OPENS), ".htcp files open with it")
    require("\\bin" in registry(wine, r"HKCU\Environment"), "htcp is on the user's PATH")
    require((home / "licences" / "README.txt").is_file(), "the licences are there")

    stale, own = home / "app" / "user_path.py", home / "my plan.htcp"
    stale.write_text(stale.read_text() + "# older\n")
    own.write_text("the user's own file")
    wine.run(installer, "/S", screen=True)
    require(stale.is_file() and "# older" not in stale.read_text(), "installing again replaces it where it is")
    shipped = set(home.rglob("*"))

    require(self_test(home, results / _FOLDER, wine), "the self-test passes")
    for language in ("de", "zh"):
        require(self_test(home, results / language, wine, "--language", language), f"it passes in {language} too")
    orders = windows_path(ROOT / "resources" / "samples" / "foundry.csv")
    plan = json.loads(wine.run(home / "bin" / "htcp.exe", "plan", orders, "--seconds", "2", "--json"))
    require(plan["charges"], "htcp plans a spreadsheet")
    require(not list(drive.glob("users/*/AppData/Local/HTCP/Cache/kernels/*/*")), "nothing was compiled")
    require(set(home.rglob("*")) == shipped, "nothing was written to the program's folder")

    # The uninstaller hands over to a copy of itself elsewhere. Starting that copy here lets us wait for it.
    wine.run(shutil.copy(home / "uninstall.exe", drive), "/S", f"_?=C:\\{home.name}", screen=True)
    require(set(home.rglob("*")) == {own}, "uninstalling leaves only the user's own file")
    require(not list(drive.rglob("HTCP *.lnk")), "the Start menu is clean")
    left = registry(wine, _REGISTERED) + registry(wine, _OPENS)
    require(not left and "\\bin" not in registry(wine, r"HKCU\Environment"), "the registry is clean")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("installer", type=Path)
    parser.add_argument("results", type=Path)
    parser.add_argument("--over", type=Path, metavar="OLDER_INSTALLER", help="install this first, and upgrade it")
    options = parser.parse_args()
    require_tools((*TOOLS, "xvfb-run"))
    options.results.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(ignore_cleanup_errors=True) as work:
        try:
            try_out(options.installer.resolve(), options.over, options.results.resolve(), Wine(Path(work)))
        except subprocess.CalledProcessError as error:
            sys.exit(f"FAILED: {error}\n{(error.stdout + error.stderr).decode(errors='replace')}")


if __name__ == "__main__":
    main()
