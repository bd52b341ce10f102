"""A problem made ready for use: its lines with their defaults filled in, and the loads that can be made of them."""

import math
from collections.abc import Mapping
from datetime import timedelta
from functools import cached_property
from itertools import chain, islice

from htcp_engine.errors import InputError
from htcp_engine.model.blocks import changed_places, changed_stretch
from htcp_engine.model.charge import Charge, Layout, Pieces
from htcp_engine.model.line import Line
from htcp_engine.model.problem import Problem
from htcp_engine.rules.constraints import load_breaches
from htcp_engine.rules.laying_out import Packer, lay_out, pack_in_python
from htcp_engine.rules.load import Load, make_load
from htcp_engine.rules.spec import MINUTE, Spec, spec_of
from htcp_engine.rules.spec_summary import followers_of, summaries
from htcp_engine.text.translation import tr

_REMEMBERED_LOADS = 20_000
_FEW_LINES = 8  # as in one order
_FREE = (timedelta(), 0.0)


class Instance:
    """It remembers loads, so a plan that differs little from the last is looked at quickly."""

    def __init__(self, problem: Problem, known: Mapping[str, Spec] | None = None) -> None:
        """`known` has specs that were worked out for the same settings and start, to save doing so again."""
        self.problem = problem
        self.settings = problem.settings
        self.horizon = problem.horizon
        self.specs = _specs_of(problem, known or {})
        self.furnaces = {furnace.name: furnace for furnace in self.settings.furnaces}
        self._changeovers = {
            (pair.before, pair.after): (math.ceil(timedelta(hours=pair.hours) / MINUTE) * MINUTE, pair.cost)
            for pair in self.settings.changeovers
        }
        self._loads: dict[tuple[str, tuple[Pieces, ...], float | None, int], Load] = {}
        self._layouts: list[Layout] = []  # those whose ids are among the keys, so that no other gets the same id
        self.packer: Packer = pack_in_python

    @cached_property
    def followers(self) -> dict[str, Spec]:
        return followers_of(self.specs)

    @cached_property
    def shortest_hold(self) -> timedelta:
        """No charge takes less."""
        return timedelta(hours=min((spec.hold for spec in self.specs.values()), default=0))

    def changeover(self, before: str, after: str) -> tuple[timedelta, float]:
        """Its time, in whole minutes, and its cost."""
        return self._changeovers.get((before, after), _FREE)

    def load(
        self, furnace: str, pieces: tuple[Pieces, ...], set_point: float | None = None, layout: Layout = ()
    ) -> Load:
        """With no set point given, it has the central casting's. The first line decides the kind of the charge.

        Where it is a charge with pieces added or taken out, give that one's layout: a packer may not find it again.
        """
        key = furnace, pieces, set_point, id(layout)  # hashing every box would slow each look at a plan
        if (load := self._loads.get(key)) is None:
            if len(self._loads) > _REMEMBERED_LOADS:
                self._loads.clear()
                self._layouts.clear()
            self._layouts.append(layout)
            load = self._loads[key] = self.fresh_load(furnace, pieces, set_point, layout)
            self._loads.setdefault((furnace, pieces, load.set_point_c, id(load.layout)), load)  # as `load_of` asks
        return load

    def fresh_load(
        self, furnace: str, pieces: tuple[Pieces, ...], set_point: float | None = None, layout: Layout = ()
    ) -> Load:
        """As `load`, for one that is not worth remembering."""
        load = self._unchecked_load(furnace, pieces, set_point)
        if load.furnace.hearth_mm:
            load.layout = lay_out(load.furnace, load.contents, layout, self.packer) or ()
        load.breaches = load_breaches(load, self.settings)
        return load

    def unpacked_load(self, furnace: str, pieces: tuple[Pieces, ...]) -> Load:
        """For a quick look at the other rules: it has no layout, so on a hearth it seems not to fit."""
        load = self._unchecked_load(furnace, pieces, None)
        load.breaches = load_breaches(load, self.settings)
        return load

    def _unchecked_load(self, furnace: str, pieces: tuple[Pieces, ...], set_point: float | None) -> Load:
        if furnace not in self.furnaces:
            raise InputError(tr('There is no furnace called "{furnace}".', furnace=furnace))
        contents = tuple((self.specs[part.id], part.quantity) for part in pieces if part.id in self.specs)
        step_c = self.settings.planning.set_point_step_c or 0
        return make_load(self.furnaces[furnace], pieces, contents, set_point, step_c)

    def load_of(self, charge: Charge) -> Load:
        return self.load(charge.furnace, charge.pieces, charge.set_point_c, charge.layout)


def _specs_of(problem: Problem, known: Mapping[str, Spec]) -> dict[str, Spec]:
    lines = problem.lines

    def spec(line: Line) -> Spec:
        return old if (old := known.get(line.id)) and (old.line is line or old.line == line) else spec_of(line, problem)

    before = list(chain.from_iterable(summary.lines for summary in summaries(known))) if known else []
    head, tail = changed_stretch(before, lines)
    gone, come = before[head : len(before) - tail], lines[head : len(lines) - tail]
    if len(come) <= _FEW_LINES:
        fresh = {line.id: spec_of(line, problem) for line in come}
        if list(fresh) == [line.id for line in gone]:
            return {**known, **fresh}
        return dict(chain(islice(known.items(), head), fresh.items(), islice(known.items(), head + len(gone), None)))
    changed = changed_places(before, lines)
    if changed is None or any(before[place].id != lines[place].id for place in changed):
        # Lines have come, gone or been renamed, mostly in one stretch.
        names, found = [line.id for line in lines], list(known.values())
        head, tail = changed_stretch(list(known), names)
        stretch, middle = slice(head, len(found) - tail), lines[head : len(lines) - tail]
        found[stretch], before[stretch] = map(spec, middle), middle
        for place in changed_places(before, lines) or ():
            found[place] = spec(lines[place])
        return dict(zip(names, found, strict=True))
    return {**known, **{lines[place].id: spec(lines[place]) for place in changed}}
