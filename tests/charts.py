"""A made-up run of a furnace, and a finished charge for it to be the chart of."""

from datetime import timedelta

import numpy as np

from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import done_as_planned
from tests import makers
from tests.makers import furnace, line, settings


def finished(**furnace_keys):
    """W heats at 100 °C/h to 620 °C in six hours, and is held for three."""
    shop = settings(furnace("F1", 5000, heating_c_per_h=200, **furnace_keys))
    limits = {"temperature_min_c": 605, "temperature_max_c": 635, "hold_h": 3, "heating_max_c_per_h": 100}
    planned = makers.project([line("W", 1000, 620, **limits)], shop, ("F1", {"W": 1}))
    return done_as_planned(release(planned, [1], overrule=True), [1])


def cycle(minutes, rate=100, noise=0.0, seed=0):
    """The temperature at each of these minutes from the start."""
    return np.minimum(20 + rate * minutes / 60, 620) + np.random.default_rng(seed).normal(0, noise, len(minutes))


def csv_text(begin, minutes, **channels):
    rows = zip(minutes, *channels.values(), strict=True)
    lines = [
        ",".join([f"{begin + timedelta(minutes=float(at)):%Y-%m-%d %H:%M:%S}", *map(_cell, cells)])
        for at, *cells in rows
    ]
    return "\n".join([",".join(["Time", *(f"{name} (°C)" for name in channels)]), *lines])


def _cell(value):
    return "BURNOUT" if np.isnan(value) else f"{value:.1f}"
