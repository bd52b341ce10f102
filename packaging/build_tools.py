"""The outside programs that the Windows build runs."""

import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ROOT / "packaging" / "windows"
GCC, WINDRES = "x86_64-w64-mingw32-gcc", "x86_64-w64-mingw32-windres"
_FROM = {
    "micromamba": "conda-forge's micromamba",
    "wine": "Debian's wine and wine64",
    "makensis": "Debian's nsis",
    GCC: "Debian's gcc-mingw-w64-x86-64-win32",
    WINDRES: "Debian's gcc-mingw-w64-x86-64-win32",
    "objdump": "Debian's binutils",
    "xvfb-run": "Debian's xvfb and xauth",
}


def require_tools(names: Iterable[str]) -> None:
    if missing := [f"  {name}: install {_FROM[name]}" for name in names if not shutil.which(name)]:
        sys.exit("\n".join(("These tools are missing:", *missing)))


def run(*command: str | Path, cwd: Path | None = None) -> str:
    done = subprocess.run(command, cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def conda_environment(folder: Path, platform: str | None, packages: Iterable[str]) -> Path:
    """Unpacks conda-forge's packages for a platform, or for this machine."""
    if not folder.exists():
        where = ("--platform", platform) if platform else ()
        run("micromamba", "create", "-qy", "-p", folder, *where, "-c", "conda-forge", "--override-channels", *packages)
    return folder


def say(text: str) -> None:
    print(text, flush=True)
