"""Repairs a plan that has gone stale. It would rather move a charge than drop a line, and a line than a charge."""

from collections.abc import Sequence
from datetime import timedelta

from msgspec.structs import replace

from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.load import Load, is_central, with_layout
from htcp_engine.rules.objective import waiting_cost_per_gram
from htcp_engine.rules.placement import Times
from htcp_engine.rules.report import Report
from htcp_engine.rules.routes import arrivals, pair_up
from htcp_engine.rules.schedule import charge_at, in_running_order
from htcp_engine.rules.settling import settle
from htcp_engine.search.construct.booking import Booking
from htcp_engine.search.construct.draft import Draft, filled
from htcp_engine.search.construct.needs import Need

_TOO_MUCH = ("overload", "fit")
_DELAYS = 10  # rounds of delaying a hardening for its temper, before such lines are dropped


def new_breaches(report: Report, *known: Report) -> list[Breach]:
    """Those that none of the `known` plans has, in the very same charge."""

    def key(where: Report, breach: Breach) -> tuple[str, str, int]:
        return breach.kind, breach.line, 0 if breach.charge is None else id(where.charges[breach.charge])

    old = {key(where, breach) for where in known for breach in where.breaches}
    return [breach for breach in report.breaches if key(report, breach) not in old]


def repair(evaluator: Evaluator, staying: Sequence[Charge], drafts: Sequence[Charge]) -> tuple[Charge, ...]:
    """As much of the drafts as adds no breach to the charges that stay. Sound drafts come back as they are."""
    drafts = [replace(c, state="draft") if c.fixed else c for c in drafts if c.furnace in evaluator.furnaces]
    if not drafts:
        return ()
    staying = [charge if charge.fixed else replace(charge, state="pinned") for charge in staying]
    if (asked := evaluator.settings.planning.charges) is not None:
        drafts = list(in_running_order(drafts)[: max(0, asked - len(staying))])
    repairer = _Repair(evaluator, staying)
    if not new_breaches(evaluator.evaluate(in_running_order((*staying, *drafts))), repairer.known):
        return tuple(drafts)
    drafts = repairer.sound_loads(drafts)
    ways = [repairer.sound_plan(drafts, delays) for delays in ((0, _DELAYS) if evaluator.followers else (0,))]
    if any(charge.timer for charge in drafts):  # it would rather give up cheap hours than a line
        ways.append(repairer.sound_plan([replace(charge, timer=None) for charge in drafts], _DELAYS))
    return max(ways, key=lambda way: sum(len(charge.pieces) for charge in way))


class _Repair:
    def __init__(self, evaluator: Evaluator, staying: Sequence[Charge]) -> None:
        self._evaluator, self._staying = evaluator, staying
        self.known = evaluator.evaluate(in_running_order(staying))

    def sound_loads(self, drafts: Sequence[Charge]) -> list[Charge]:
        """Mends what each draft holds, whatever its times. One that has become light is topped up, if lines wait."""
        left, cut = dict(self.known.waiting), []
        for charge in in_running_order(drafts):
            pieces: dict[str, int] = {}
            for part in charge.pieces:
                if (n := min(part.quantity, left.get(part.id, 0))) > 0:
                    line = self._evaluator.specs[part.id].line
                    if n == line.quantity or not line.keep_together:
                        pieces[part.id] = pieces.get(part.id, 0) + n
                        left[part.id] -= n
            if sound := self._holding(charge, pieces):
                cut.append(sound)
        heavy = [charge for charge in cut if not self._evaluator.load_of(charge).breaches]
        for charge in [charge for charge in cut if charge not in heavy]:
            cut.remove(charge)
            cut += self._topped_up(charge, cut)
        return cut

    def sound_plan(self, drafts: Sequence[Charge], delays: int) -> tuple[Charge, ...]:
        may_move = True
        while True:
            report = self._evaluator.evaluate(settle(self._evaluator, (*self._staying, *drafts)))
            drafts = [charge for charge in report.charges if not charge.fixed]
            breaches = new_breaches(report, self.known)
            if not breaches or not drafts:
                return tuple(drafts)
            mended = self._moved(report, breaches) if may_move else {}
            may_move, delays = False, delays - 1
            mended = mended or (delays >= 0 and self._delayed(report, breaches)) or self._trimmed(report, breaches)
            if not mended:
                return ()
            changed = (mended.get(position, charge) for position, charge in enumerate(report.charges))
            drafts = [charge for charge in changed if charge and not charge.fixed]

    def _delayed(self, report: Report, breaches: list[Breach]) -> dict[int, Charge | None]:
        """Later times for the drafts whose next step starts too long after them, by position."""
        delays: dict[int, timedelta] = {}
        for name in {breach.line for breach in breaches if breach.kind == "too_late"}:
            spec, through = self._evaluator.specs[name], self._evaluator.problem.through.get(name, ())
            queue = arrivals(through, report.visits.get(spec.line.after, ()))
            for arrival, visit, _ in pair_up(queue, report.visits[name]):
                if arrival and visit and arrival.charge is not None and spec.gap_max is not None:
                    excess = visit.start - arrival.end - spec.gap_max
                    if excess > delays.get(arrival.charge, timedelta()) and not report.charges[arrival.charge].fixed:
                        delays[arrival.charge] = excess
        return {at: replace(report.charges[at], loaded=report.charges[at].start + by) for at, by in delays.items()}

    def _trimmed(self, report: Report, breaches: list[Breach]) -> dict[int, Charge | None]:
        """Drafts with less in them, or None for those that go, by position."""
        mended: dict[int, Charge | None] = {}
        for breach in breaches:
            if breach.charge is not None and not report.charges[breach.charge].fixed:
                self._drop(report, mended, breach.charge, self._at_fault(breach, report.loads[breach.charge]))
        for breach in () if mended else breaches:
            # A draft has upset a charge that stays: by its place in a route's queue, or by its changeover.
            if breach.line in self._evaluator.specs:
                for name in (breach.line, self._evaluator.specs[breach.line].line.after):
                    for visit in report.visits.get(name, ()):
                        self._drop(report, mended, visit.charge, name)
            elif breach.charge is not None:
                furnace = report.charges[breach.charge].furnace
                for position in [at for at in range(breach.charge) if report.charges[at].furnace == furnace][-1:]:
                    self._drop(report, mended, position, "")
        return mended

    def _at_fault(self, breach: Breach, load: Load) -> str:
        """The line of the load that must go, or "" for all of them."""
        if breach.kind == "must_follow":
            return self._evaluator.specs[breach.line].line.after
        # A line that is not ready until the plan's end takes its charge past it.
        unready = (spec.line.id for spec, _ in load.contents if spec.ready and spec.ready >= self._evaluator.horizon)
        return breach.line or next(unready, "")

    def _moved(self, report: Report, breaches: list[Breach]) -> dict[int, Charge | None]:
        """Another furnace for the drafts that find no time in their own, by position."""
        homeless = {breach.charge for breach in breaches if breach.kind in ("downtime", "horizon")}
        if not homeless:
            return {}
        booking = Booking(self._evaluator, [c for at, c in enumerate(report.charges) if at not in homeless or c.fixed])
        moved: dict[int, Charge | None] = {}
        for position, charge in enumerate(report.charges):
            if position in homeless and not charge.fixed:
                loads = (
                    self._evaluator.load(name, charge.pieces, None, charge.layout) for name in self._evaluator.furnaces
                )
                slots = [(load, booking.slot(load)) for load in loads if not load.breaches]
                others = [charge_at(load, at) for load, at in slots if at and load.furnace.name != charge.furnace]
                if others:
                    moved[position] = best = replace(min(others, key=lambda other: other.end), key=charge.key)
                    booking.add(best)
        return moved

    def _drop(self, report: Report, mended: dict[int, Charge | None], position: int, name: str) -> None:
        """Take a line out of a draft; with no name, all of them."""
        if (charge := mended.get(position, report.charges[position])) and not charge.fixed:
            rest = {part.id: part.quantity for part in charge.pieces if name and part.id != name}
            mended[position] = self._holding(charge, rest)

    def _holding(self, charge: Charge, pieces: dict[str, int]) -> Charge | None:
        """The charge with those of the pieces that can share it. It may be light."""
        while pieces:
            parts = tuple(Pieces(*part) for part in pieces.items())
            load = self._evaluator.load(charge.furnace, parts, charge.set_point_c, charge.layout)
            if load.breaches or not (charge.typed or is_central(load)):
                load = self._evaluator.load(charge.furnace, parts, None, charge.layout)
            if all(breach.kind == "light" for breach in load.breaches):
                typed = charge.typed and load.set_point_c == charge.set_point_c
                return with_layout(replace(charge, pieces=parts, set_point_c=load.set_point_c, typed=typed), load)
            pieces = _fewer(load)
        return None

    def _topped_up(self, charge: Charge, others: Sequence[Charge]) -> list[Charge]:
        load, booking = self._evaluator.load_of(charge), Booking(self._evaluator, (*self._staying, *others))
        limits = Need(*load.contents[0], loaded_from=charge.loaded)
        times = booking.slot(load, charge.loaded) or Times(charge.loaded, charge.start, charge.end)
        draft = filled(Draft(booking, load, times, limits))
        fuller = self._holding(with_layout(charge, draft.load), {spec.line.id: n for spec, n in draft.load.contents})
        return [fuller] if fuller and not draft.light else []


def _fewer(load: Load) -> dict[str, int]:
    """One step towards a load that keeps the rules: without the line at fault, or lighter."""
    pieces = {spec.line.id: n for spec, n in load.contents}
    breach = next(breach for breach in load.breaches if breach.kind != "light")
    if breach.kind == "mixed":
        kinds = [spec.line.kind for spec, _ in load.contents]
        return {spec.line.id: n for spec, n in load.contents if spec.line.kind == max(kinds, key=kinds.count)}
    if breach.kind == "temperature":
        # The line that was changed is the one that no longer suits most of the others.
        soaks = sorted(spec.line.temperature_c for spec, _ in load.contents)
        bands = {spec.line.id: spec.band(load.furnace) for spec, _ in load.contents}
        middle = soaks[len(soaks) // 2]
        misses = {name: max(low - middle, middle - high) for name, (low, high) in bands.items()}
        worst = max(misses, key=misses.__getitem__)
        del pieces[worst if misses[worst] > 0 else breach.line]
    elif breach.kind in _TOO_MUCH and not breach.line:
        spec = min(
            (spec for spec, _ in load.contents), key=lambda spec: (spec.line.keep_together, waiting_cost_per_gram(spec))
        )
        name = spec.line.id
        over = -((load.room_grams - load.grams) // spec.grams) if load.grams > load.room_grams else pieces[name] // 8
        pieces[name] -= pieces[name] if spec.line.keep_together else max(1, over)
    else:
        pieces[breach.line] = 0
    return {name: n for name, n in pieces.items() if n > 0} if breach.line or breach.kind in _TOO_MUCH else {}
