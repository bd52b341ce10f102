import pytest

from htcp_engine.files.erp import order_file
from htcp_gui.erp.access import secrets_by_connection
from tests.makers import project
from tests.order_files import SHOP


@pytest.fixture(autouse=True)
def short_waits_and_no_passwords(monkeypatch):
    monkeypatch.setattr(order_file, "QUIET_SECONDS", 0.2)
    secrets_by_connection.clear()


@pytest.fixture
def window(open_window):
    window = open_window(project([], SHOP))
    window.files.begin(window.document.project)
    return window
