import logging
import os

import pytest
from hypothesis import HealthCheck, settings

from tests.databases import postgres_cluster

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["CUPS_SERVER"] = os.devnull  # no test finds, or uses, a real printer

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def user_folders(tmp_path_factory, monkeypatch):
    """No test touches the real user's data. The cache stays, so that the kernels compile once."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("HTCP_HOME", str(home))
    return home


@pytest.fixture(scope="session")
def postgres():
    with postgres_cluster() as server:
        yield server


class _Errors(logging.Handler):
    def __init__(self):
        super().__init__(logging.ERROR)
        self.said = []

    def emit(self, record):
        self.said.append(record.getMessage())


@pytest.fixture(autouse=True)
def search_errors():
    """`solve` mends a wrong plan or bound, and only logs it. That fails a test, unless it clears this list."""
    log, errors = logging.getLogger("htcp_engine.search"), _Errors()
    log.addHandler(errors)
    yield errors.said
    log.removeHandler(errors)
    assert not errors.said
