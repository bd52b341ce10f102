"""One PC of `test_a_day.py`: a real window in its own process. It reads orders, and answers each with what it shows."""

import json
import os
import queue
import sys
import threading
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from htcp_gui.core.garbage import collect_on_this_thread
from htcp_gui.widgets.theme import apply_theme
from tests.gui.hands import press
from tests.gui.operator.hands import scan, send


class Desk:
    def __init__(self, now):
        self.set_clock(now)

    def set_clock(self, now):
        self.now = datetime.fromisoformat(now)


class Operator(Desk):
    def __init__(self, path, now):
        from htcp_gui.operator import OperatorWindow

        super().__init__(now)
        self.window = OperatorWindow(path, lambda: self.now)
        self.window.show()

    def choose(self, furnace):
        self.window.furnace.setCurrentText(furnace)

    def report(self, code, button, initials, blanks):
        scan(self.window, code)
        assert send(self.window, button, initials, **blanks) == ""

    def shows(self):
        window = self.window
        window.watch.poll()
        if window.reporting.exchange:
            window.reporting.exchange.poll()
        return {
            "plan": bool(window.reporting.exchange),
            "cards": "\n".join(window.charges.item(row).text() for row in range(window.charges.count())),
            "queued": len(window.reporting.exchange.queued) if window.reporting.exchange else None,
            "warns": window.reporting.unsent.isVisible(),
        }


class Planner(Desk):
    def __init__(self, path, now):
        from htcp_gui.core.document import Document
        from htcp_gui.shell.new_project import project_on_this_pc
        from htcp_gui.shell.window import MainWindow

        super().__init__(now)
        self.window = MainWindow(Document(project_on_this_pc(self.now), lambda: self.now))
        self.window.show()
        assert self.window.files.open(path)

    def note(self):
        from htcp_engine.project.execution.intake import mark_seen

        (receipt,) = (one for one in self.window.document.project.reports if one.is_open)
        self.window.document.edit("Note a report", lambda project: mark_seen(project, receipt.id))

    def command(self, name):
        self.window.commands[name].trigger()

    def undo(self):
        self.window.document.undo_stack.undo()

    def shows(self):
        self.window.intake.poll()
        project = self.window.document.project
        return {"reports": len(project.reports), "banner": self.window.banner.notices[0].text}


def main(role, path, now):
    def fail(*error):
        sys.__excepthook__(*error)
        os._exit(1)

    def listen():
        for line in sys.stdin:
            orders.put(json.loads(line))
        os._exit(0)  # the test has gone

    def obey():
        if not orders.empty():
            name, *arguments = orders.get()
            getattr(desk, name)(*arguments)
            print(json.dumps(desk.shows()), flush=True)

    def take_over():
        """Where the lock of a killed window is not seen to be stale, that is the only question to expect."""
        if dialog := QApplication.activeModalWidget():
            press("Take it over")(dialog)

    sys.excepthook, orders, app = fail, queue.Queue(), QApplication([])
    collect_on_this_thread(app)
    apply_theme(app, "light")
    timers = [QTimer(interval=20, timeout=take_over), QTimer(interval=10, timeout=obey)]
    timers[0].start()
    desk = {"operator": Operator, "planner": Planner}[role](Path(path), now)
    timers[1].start()
    threading.Thread(target=listen, daemon=True).start()
    app.exec()


if __name__ == "__main__":
    main(*sys.argv[1:])
