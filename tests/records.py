"""A made-up record of a finished charge, and a correction with its name and reason."""

from datetime import timedelta

from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.model.record import Outcome, Record
from htcp_engine.project.execution.results import correct


def corrected(project, new):
    return correct(project, new, "AB", project.start, "Counted again")


def record(end, furnace="F1", *, passed=10, retreat=0, scrapped=0, aborted=False, room_kg=5000, power_kw=100, **line):
    """Four hours of one line, whose pieces weigh 100 kg."""
    loaded, start = passed + retreat + scrapped + line.get("awaiting", 0), end - timedelta(hours=4)
    times = {"loaded": start, "start": start, "end": end}
    state = "aborted" if aborted else "done"
    charge = Charge(furnace=furnace, pieces=(Pieces("old", loaded),), set_point_c=900, state=state, number=1, **times)
    pieces = {"loaded": loaded, "passed": 0 if aborted else passed, "retreat": retreat, "scrapped": scrapped}
    outcome = Outcome(id="old", weight_kg=100, **pieces, **line)
    return Record(charge=charge, outcomes=(outcome,), room_kg=room_kg, power_kw=power_kw)
