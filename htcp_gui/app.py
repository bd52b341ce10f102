"""The command `htcp-gui`."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QWidget

from htcp_engine.places import resource
from htcp_engine.version import __version__
from htcp_gui.garbage import collect_on_this_thread
from htcp_gui.mishaps import catch_errors, start_log
from htcp_gui.prompts import planners_project
from htcp_gui.theme import apply_theme, chosen_scheme
from htcp_gui.worker import finish_workers


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if not _has_screen():
        if not options.self_test:
            print("htcp-gui needs a screen, and DISPLAY is not set. `htcp plan` works without one.", file=sys.stderr)
            return 1
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    start_log()
    app = QApplication(sys.argv[:1])
    app.setApplicationName("HTCP")
    app.setApplicationVersion(__version__)
    app.setWindowIcon(QIcon(str(resource("icon.svg"))))
    collect_on_this_thread(app)
    apply_theme(app, chosen_scheme())
    app.styleHints().colorSchemeChanged.connect(lambda: apply_theme(app, chosen_scheme()))
    try:
        if options.self_test:
            from htcp_gui.self_test import self_test

            return self_test(options.self_test)
        window = _operator_window(options.file) if options.operator else _planner_window(options.file)
        if window is None:
            return 0
        window.show()
        return app.exec()
    finally:
        finish_workers()


def _has_screen() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="htcp-gui", description="The heat-treatment charge planner.")
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a project, or orders to import")
    parser.add_argument("--operator", action="store_true", help="read-only: the released charges of FILE, to print")
    parser.add_argument("--self-test", type=Path, metavar="DIR", help="try the main job, and write the results to DIR")
    parser.add_argument("--version", action="version", version=f"HTCP {__version__}")
    return parser


def _planner_window(path: Path | None) -> QWidget:
    from htcp_gui.window import new_window

    window = new_window()
    catch_errors(window.keeper.autosave.flush)
    QTimer.singleShot(100, lambda: window.get_ready(path))
    return window


def _operator_window(path: Path | None) -> QWidget | None:
    from htcp_gui.operator import OperatorWindow
    from htcp_gui.preferences import preferences

    catch_errors(lambda: False)
    # The Start menu's entry names no file.
    last = str(preferences().value("operator/project", ""))
    path = path or (Path(last) if last else planners_project(None))
    if path is None:
        return None
    preferences().setValue("operator/project", str(path.absolute()))
    return OperatorWindow(path.absolute())
