"""Made-up orders of two customers, from one heat, that are hardened together and tempered together."""

from msgspec.structs import replace

from htcp_engine.project.execution.inspection import with_readings
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import correct, done_as_planned
from tests.makers import START, line, project, settings

_HARDEN = {"treatment": "harden", "temperature_c": 860, "cooling": "water"}
_TEMPER = {"treatment": "temper", "temperature_c": 590, "cooling": "air", "temperature_min_c": 575}
_TEMPER |= {"temperature_max_c": 605, "hold_h": 3, "procedure": "HT7", "procedure_revision": "C"}


def released():
    """Charge 1 hardens, and charge 2 tempers. GEAR and PUMP have limits after that."""
    lines = []
    for order, customer, heat, limits in (
        ("GEAR", "Acme", "5521", "269-321 HB"),
        ("PUMP", "Borealis", "5521/5522", "max 32 HRC"),
        ("RING", "Borealis", "5530", ""),
    ):
        shared = {
            "quantity": 4,
            "weight_kg": 100,
            "customer": customer,
            "heat_no": heat,
            "customer_order": f"PO {heat}",
        }
        lines.append(line(f"{order}-H", **shared, **_HARDEN))
        lines.append(line(f"{order}-T", after=f"{order}-H", hardness=limits, **shared, **_TEMPER))
    loads = (("F1", {one.id: 4 for one in lines[step::2]}) for step in (0, 1))
    return release(project(lines, settings(), *loads), [1, 2], overrule=True)


def out():
    return done_as_planned(released(), [1, 2])


def with_gear(record, **facts):
    outcomes = (replace(one, **facts) if one.id == "GEAR-T" else one for one in record.outcomes)
    return replace(record, outcomes=tuple(outcomes))


def measured(made, readings, why=""):
    return correct(made, with_readings(made.history[-1], {"GEAR-T": readings}), "AB", START, why)
