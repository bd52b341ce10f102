"""Starts Qt, and runs the planner's window, the operator's, or the self-test."""

import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QWidget

from htcp_engine.errors import InputError
from htcp_engine.places import resource
from htcp_engine.version import __version__
from htcp_gui.core.error_log import log_qt_messages
from htcp_gui.core.garbage import collect_on_this_thread
from htcp_gui.core.language import apply_language, window_language
from htcp_gui.core.worker import finish_workers
from htcp_gui.shell.error_handler import catch_errors
from htcp_gui.widgets.prompts import planners_project, warn
from htcp_gui.widgets.theme import apply_theme, chosen_scheme


def run(file: Path | None, operator: bool, test_into: Path | None, language: str = "") -> int:
    log_qt_messages()
    app = QApplication(sys.argv[:1])
    app.setApplicationName("HTCP")
    app.setApplicationVersion(__version__)
    app.setWindowIcon(QIcon(str(resource("icon.svg"))))
    collect_on_this_thread(app)
    apply_theme(app, chosen_scheme())
    app.styleHints().colorSchemeChanged.connect(lambda: apply_theme(app, chosen_scheme()))
    try:
        apply_language(app, window_language(language))
    except InputError as error:
        if test_into:
            print(error, file=sys.stderr)
            return 1
        warn(None, str(error))
    try:
        if test_into:
            from htcp_gui.shell.self_test import self_test

            return self_test(test_into)
        window = _operator_window(file) if operator else _planner_window(file)
        if window is None:
            return 0
        window.show()
        return app.exec()
    finally:
        finish_workers()


def _planner_window(path: Path | None) -> QWidget:
    from htcp_gui.shell.window import new_window

    window = new_window()
    catch_errors(window.files.autosave.flush)
    QTimer.singleShot(100, lambda: window.get_ready(path))
    return window


def _operator_window(path: Path | None) -> QWidget | None:
    from htcp_gui.core.preferences import preferences
    from htcp_gui.operator import OperatorWindow

    catch_errors(lambda: False)
    # The Start menu's entry names no file.
    last = str(preferences().value("operator/project", ""))
    path = path or (Path(last) if last else planners_project(None))
    if path is None:
        return None
    preferences().setValue("operator/project", str(path.absolute()))
    return OperatorWindow(path.absolute())
