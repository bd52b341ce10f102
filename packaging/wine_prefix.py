"""A Wine prefix that can run the Windows build. Its stand-ins for what Wine 8 lacks are never shipped."""

import os
import re
import shutil
import subprocess
from pathlib import Path, PureWindowsPath

from build_tools import GCC, conda_environment, run

TOOLS = ("wine", "micromamba", GCC, "objdump")
_ICU = "78.3"
# No Mono or Gecko prompt, no debugger to hang in, the real C runtime, and no WMI, which calls a missing function.
_OVERRIDES = "mscoree,mshtml,wbemprox,winedbg.exe,winemenubuilder.exe=;ucrtbase,mscms=n,b"
_COLOUR_STUBS = ("GetColorProfileFromHandle", "CloseColorProfile", "WcsCreateIccProfile", "OpenColorProfileW")


def windows_path(path: Path) -> str:
    return str(PureWindowsPath("Z:", path.resolve()))


class Wine:
    def __init__(self, work: Path) -> None:
        self._work = work
        self.prefix = work / "wine"
        self._environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith(("HTCP_", "NUMBA_", "PYTHON"))},
            "WINEPREFIX": str(self.prefix),
            "WINEDLLOVERRIDES": _OVERRIDES,
            "WINEDEBUG": "-all",
            "LC_ALL": "C.UTF-8",
        }
        if not self.prefix.exists():
            self.run("wineboot", "-i")
            self.run("winecfg", "-v", "win10")

    def run(self, *command: str | Path, screen: bool = False, minutes: float = 20) -> str:
        """Its standard output. Raises CalledProcessError. Python under Wine needs pipes for all three streams."""
        xvfb = ("xvfb-run", "-a", "-s", "-screen 0 1366x768x24") if screen else ()
        return subprocess.run(
            (*xvfb, "wine", *command),
            env=self._environment,
            input=b"",
            capture_output=True,
            timeout=minutes * 60,
            check=True,
        ).stdout.decode(errors="replace")

    def add_what_qt_needs(self, qt_core: Path) -> None:
        """Windows 10 has ICU and colour management built in; Wine 8 has not."""
        system, major = self.prefix / "drive_c" / "windows" / "system32", _ICU.split(".")[0]
        icu = conda_environment(self._work / "icu", "win-64", [f"icu={_ICU}"]) / "Library" / "bin"
        for name in (f"icuuc{major}.dll", f"icudt{major}.dll"):
            shutil.copy(icu / name, system)
        wanted = sorted(set(re.findall(r"\b(?:ucnv|UCNV)_\w+", run("objdump", "-p", qt_core))))
        forwards = self._work / "icuuc.def"
        forwards.write_text(
            "LIBRARY icuuc.dll\nEXPORTS\n" + "".join(f"{n} = icuuc{major}.{n}_{major}\n" for n in wanted)
        )
        stubs = self._work / "mscms.c"
        stubs.write_text("".join(f"__declspec(dllexport) void *{n}(void) {{ return 0; }}\n" for n in _COLOUR_STUBS))
        for source in (forwards, stubs):
            run(GCC, "-shared", "-nostdlib", "-Wl,-e,0", "-o", system / f"{source.stem}.dll", source)
