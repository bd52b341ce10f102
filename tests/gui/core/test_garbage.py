import subprocess
import sys

CYCLE_LEFT_TO_A_BUSY_WORKER = """
import threading
from PySide6.QtWidgets import QApplication
from htcp_gui.core.garbage import collect_on_this_thread

class Cycle:
    def __del__(self):
        print(threading.current_thread().name)
        app.exit()

app = QApplication([])
collect_on_this_thread(app)
cycle = Cycle()
cycle.itself = cycle
del cycle
worker = threading.Thread(target=lambda: [[] for _ in range(100_000)])
worker.start()
worker.join()
app.exec()
"""


def test_garbage_is_collected_and_never_by_a_worker(pytestconfig):
    command = [sys.executable, "-c", CYCLE_LEFT_TO_A_BUSY_WORKER]
    assert subprocess.check_output(command, cwd=pytestconfig.rootpath, text=True, timeout=60) == "MainThread\n"
