from threading import Event

import pytest

from htcp_engine.errors import InputError
from htcp_engine.files.exports.history import write_history
from htcp_engine.files.orders.stopping import stopped_by
from htcp_engine.project.reports.history import search_history
from tests.tested import out


@pytest.mark.parametrize("steps", [1, 8])
def test_it_stops_while_it_gathers_the_lines_and_while_it_writes_them(tmp_path, steps):
    made, stop, seen = out(), Event(), []

    def note(done, _):
        seen.append(done)
        if len(seen) == steps:
            stop.set()

    with stopped_by(stop, note), pytest.raises(InputError, match="cancelled"):
        write_history(tmp_path / "history.xlsx", made, search_history(made.history, ""))
    assert (len(seen), list(tmp_path.glob("*.xlsx*"))) == (steps, [])
