"""Sets up a checkout, and then runs the application or the tests. It needs nothing but Python 3.11 or newer.

    python packaging/start.py [FILE]     the application
    python packaging/start.py test       the tests; further arguments go to pytest
    python packaging/start.py setup      only what the tests and the checks need

Packages go into .venv. On Debian and Ubuntu, missing system libraries are installed with apt-get.
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
FOR_QT = """libegl1 libgl1 libglib2.0-0 libdbus-1-3 libfontconfig1 libfreetype6 libx11-6 libx11-xcb1 libxkbcommon0
    libxkbcommon-x11-0 libcups2 libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0
    libxcb-render-util0 libxcb-shape0 libxcb-xkb1 fonts-dejavu-core fonts-liberation fonts-noto-cjk"""
FOR_TESTS = "unixodbc libsqliteodbc odbc-postgresql postgresql poppler-utils"


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is run by whatever Python there is)
        sys.exit("HTCP needs Python 3.11 or newer.")
    task = arguments[0] if arguments[:1] in (["test"], ["setup"]) else "run"
    try:
        install_system_packages((FOR_QT if task == "run" else f"{FOR_QT} {FOR_TESTS}").split())
        install_project("" if task == "run" else "[dev]")
    except subprocess.CalledProcessError as error:
        sys.exit(f"The set-up failed at: {' '.join(map(str, error.cmd))}")
    if task == "setup":
        return 0
    if task == "run":
        signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is the application's to answer; we would kill it
        return subprocess.call([PYTHON, ROOT / "main.py", *arguments])
    # Compiled once beforehand, or each of pytest's processes would do it for itself.
    return subprocess.call([PYTHON, "-m", "htcp_engine.search.warm"], cwd=ROOT) or subprocess.call(
        [PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *arguments[1:]], cwd=ROOT
    )


def install_system_packages(names: list[str]) -> None:
    if not (shutil.which("apt-get") and shutil.which("dpkg-query")):
        return
    listing = subprocess.run(["dpkg-query", "-W", "-f", "${db:Status-Abbrev}${Package}\n"], capture_output=True)
    # Newer releases have added "t64" to some libraries' names.
    rows = listing.stdout.decode().splitlines()
    installed = {row.split()[-1].removesuffix("t64") for row in rows if row.startswith("ii")}
    missing = [name for name in names if name not in installed]
    if not VENV.exists() and subprocess.call([sys.executable, "-c", "import ensurepip"], stderr=subprocess.DEVNULL):
        missing.append("python3-venv")
    if not missing:
        return
    if os.geteuid() and not shutil.which("sudo"):
        print(f"Ask an administrator for: apt-get install {' '.join(missing)}", file=sys.stderr)
        return
    print(f"Installing {' '.join(missing)}", flush=True)
    apt = [*(["sudo"] if os.geteuid() else []), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    subprocess.check_call([*apt, "update"])
    subprocess.check_call([*apt, "install", "-y", "--no-install-recommends", *missing])


def install_project(extra: str) -> None:
    """Again only when pyproject.toml has changed, so that later starts are quick and need no network."""
    stamp = VENV / f"installed{extra}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.is_file() and stamp.read_text(encoding="ascii") == wanted:
        return
    print(f"Installing HTCP's packages into {VENV}", flush=True)
    if not PYTHON.exists():
        subprocess.check_call([sys.executable, "-m", "venv", VENV])
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.check_call([*pip, "--editable", f".{extra}"], cwd=ROOT)
    stamp.write_text(wanted, encoding="ascii")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
