"""Builds the Windows installer and the portable zip, on Linux: python packaging/build_windows.py OUT."""

import argparse
import runpy
import shutil
import subprocess
import sys
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory

from build_tools import ROOT, SOURCES, WINDRES, require_tools, run, say
from licences import add_licences
from program_folder import lay_out, windows_python
from wine_prefix import TOOLS, Wine, windows_path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, metavar="OUT", help="the folder for the installer and the zip")
    parser.add_argument("--work", type=Path, metavar="DIR", help="keep the downloads and the laid-out folder here")
    parser.add_argument(
        "--qt-source", type=Path, nargs="+", default=[], metavar="DIR", help="unpacked qtbase and qtsvg, for notices"
    )
    options = parser.parse_args()
    require_tools((*TOOLS, WINDRES, "makensis"))
    with TemporaryDirectory() as scratch:
        work = (options.work or Path(scratch)).resolve()
        work.mkdir(parents=True, exist_ok=True)
        options.out.mkdir(parents=True, exist_ok=True)
        try:
            build(options.out.resolve(), work, options.qt_source)
        except subprocess.CalledProcessError as error:
            sys.exit(f"{error}\n{(error.stdout + error.stderr).decode(errors='replace')}")


def build(out: Path, work: Path, qt_sources: list[Path]) -> None:
    version = runpy.run_path(str(ROOT / "htcp_engine" / "version.py"))["__version__"]
    folder = work / "HTCP"
    shutil.rmtree(folder, ignore_errors=True)
    say("Laying out Python, the libraries and HTCP")
    lay_out(folder, work, version)
    add_licences(folder, windows_python(work), work, qt_sources)
    say("Compiling the kernels under Wine, for any x86-64 processor")
    kernels = windows_path(folder / "app" / "htcp_engine" / "resources" / "kernels")
    Wine(work).run(folder / "python.exe", "-B", "-m", "htcp_engine.search.warm", "--into", kernels)
    say("Packing")
    installer = out / f"HTCP-{version}-setup.exe"
    removals = work / "removals.nsh"
    removals.write_text(removal_script(folder), encoding="utf-8")
    defined = {"VERSION": version, "FOLDER": folder, "REMOVALS": removals, "OUT": installer}
    run("makensis", "-V2", *(f"-D{name}={value}" for name, value in defined.items()), SOURCES / "installer.nsi")
    portable = Path(shutil.make_archive(str(out / f"HTCP-{version}-portable"), "zip", work, folder.name))
    for made in (installer, portable):
        say(f"{made}: {made.stat().st_size / 1e6:.0f} MB")


def removal_script(folder: Path) -> str:
    """NSIS commands that delete each shipped file, and each folder that is then empty."""
    commands = []
    for path in sorted(folder.rglob("*"), reverse=True):
        inside = str(PureWindowsPath(path.relative_to(folder))).replace("$", "$$")
        commands.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{inside}"\n')
    return "".join(commands)


if __name__ == "__main__":
    main()
