import threading

from PySide6.QtWidgets import QDialog, QWidget

from htcp_gui.core.worker import Worker
from tests.gui.leaks import leaked_threads, leaked_widgets


def test_a_window_that_is_only_closed_is_found_once():
    closed, deleted = QWidget(windowTitle="Closed"), QWidget()
    QDialog(deleted)
    closed.close()
    deleted.deleteLater()
    assert leaked_widgets() == ["QWidget 'Closed'"]
    assert leaked_widgets() == []


def test_a_worker_that_nobody_stops_is_found_and_stopped():
    def endless(stop, report):
        stop.wait()

    worker = Worker(endless)
    worker.begin()
    assert leaked_threads(threading.enumerate(), grace=0) == [repr(endless)]
    assert worker.isFinished()


def test_a_thread_is_found_for_as_long_as_it_runs():
    before, stop = threading.enumerate(), threading.Event()
    threading.Thread(target=stop.wait, name="stray").start()
    found = leaked_threads(before, grace=0)
    stop.set()
    assert (found, leaked_threads(before)) == (["stray"], [])
