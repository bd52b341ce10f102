"""The command `htcp-gui`."""

import argparse
import ctypes
import logging
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from htcp_engine.version import __version__
from htcp_gui.core.log import log_path, start_log

_MB_ICONERROR = 0x10
_log = logging.getLogger(__name__)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    language = _language(parser, options.language) if options.language else ""
    if not _has_screen():
        if not options.self_test:
            print("htcp-gui needs a screen, and DISPLAY is not set. `htcp plan` works without one.", file=sys.stderr)
            return 1
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    start_log()
    try:
        from htcp_gui.shell.startup import run
    except (ImportError, OSError) as error:
        _log.exception("Qt could not be loaded")
        _cannot_start(error, unattended=bool(options.self_test))
        return 1
    return run(options.file, options.operator, options.self_test, language)


def _language(parser: argparse.ArgumentParser, wanted: str) -> str:
    from htcp_engine.files.catalogues import language_codes, nearest_language

    return nearest_language(wanted) or parser.error(f"--language must be one of {', '.join(language_codes())}")


def _cannot_start(error: Exception, unattended: bool) -> None:
    on_windows = sys.platform == "win32"
    advice = "It needs Windows 10, version 1809, or later. If this PC has that, install HTCP again.\n" * on_windows
    text = f"HTCP can't start: {error}\n{advice}The details are in {log_path()}"
    print(text, file=sys.stderr)
    if sys.platform == "win32" and not unattended:  # there the program has no console
        ctypes.windll.user32.MessageBoxW(None, text, "HTCP", _MB_ICONERROR)


def _has_screen() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="htcp-gui", description="The heat-treatment charge planner.")
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a project, or orders to import")
    parser.add_argument("--operator", action="store_true", help="the released charges of FILE, to print and report on")
    parser.add_argument("--language", metavar="CODE", help="en, de or zh, for this run; or a language that you added")
    parser.add_argument("--self-test", type=Path, metavar="DIR", help="try the main job, and write the results to DIR")
    parser.add_argument("--version", action="version", version=f"HTCP {__version__}")
    return parser
