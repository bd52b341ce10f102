"""A small made-up shop for the tests of the board, the timetable and the panel."""

from PySide6.QtTest import QTest

from htcp_engine.model.settings import Cost
from tests.makers import furnace, line, project, settings

FIRST, SECOND, QUENCH = 1, 2, 3  # the keys of its charges


def small_shop(*more_lines):
    """F1 runs A and B, then C. F2, which alone can quench, runs Q. W and X wait."""
    lines = (
        line("A", 500, quantity=4, days=3, grade="WCB"),
        line("B", 1000, 910, days=4, part="Valve body"),
        line("C", 1000, quantity=3, days=5),
        line("Q", 1500, 1050, "water", quantity=2, days=5),
        line("W", 400, quantity=2, days=20),
        line("X", 800, quantity=5, days=25, customer="Made-up Pumps"),
        *more_lines,
    )
    shop = settings(
        furnace("F1", min_load_kg=2500, cooling=("air",)),
        furnace("F2", min_load_kg=2500),
        horizon_days=7,
        cost=Cost(late_per_day=1, split=0.1),
    )
    return project(lines, shop, ("F1", {"A": 4, "B": 1}), ("F1", {"C": 3}), ("F2", {"Q": 2}))


def charge(document, key):
    return document.project.charges[document.state.positions[key]]


def held(document, key):
    return {part.id: part.quantity for part in charge(document, key).pieces}


def on_screen(qtbot, widget, width=1080, height=560):
    qtbot.addWidget(widget)
    widget.resize(width, height)
    widget.show()
    widget.activateWindow()
    assert QTest.qWaitForWindowActive(widget)
    return widget


def heard(signal):
    said = []
    signal.connect(said.append)
    return said
