"""Operators' reports for tests, and a made-up floor to report on."""

from datetime import timedelta

from msgspec.structs import replace

from htcp_engine.files.project_file import write_project
from htcp_engine.files.report_queue import ReportQueue
from htcp_engine.model.operator_report import OperatorReport, Receipt, new_report_id
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.reported import floor_charge
from tests.makers import START, furnace, line, project, settings

LATER = START + timedelta(days=3)


def two_furnaces():
    """F1 has charges 1 (A, B) and 3 (D); F2 has charges 2 (C) and 4 (E). Each takes two hours. B has limits."""
    lines = [line(name, 100, quantity=4, hold_h=2) for name in "ABCDE"]
    lines[1] = replace(lines[1], hardness="269-321 HB")
    loads = [("F1", {"A": 4, "B": 4}), ("F2", {"C": 4}), ("F1", {"D": 4}), ("F2", {"E": 4})]
    return release(project(lines, settings(furnace("F1"), furnace("F2")), *loads), [1, 2, 3, 4])


def on_a_share(folder, floor):
    (folder / "share").mkdir()
    write_project(path := folder / "share" / "shop.htcp", floor)
    return path


def report(floor, kind, number, **blanks):
    """At the times of the charge's sheet, unless `blanks` say otherwise."""
    charge = floor_charge(floor, number)
    loaded, _, end = charge.sheet_times if charge else (START, START, START)
    usual = {"at": end, "time_in": loaded} if kind == "out" else {"at": loaded}
    usual |= {"revision": charge.revision if charge else 1, "initials": "AB"}
    return OperatorReport(id=new_report_id(), kind=kind, number=number, **usual | blanks)


def arrived(*reports, now=LATER):
    return [Receipt(id=one.id, read=now, report=one) for one in reports]


def deliver(floor, path, *reports):
    queue = ReportQueue.of(floor.id)
    for one in reports:
        queue.add(one, path)
    queue.deliver(path)
