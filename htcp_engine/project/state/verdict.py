"""The word on a change of the plan, before it is made. Only what the change newly breaks counts against it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.model.project import Project
from htcp_engine.project.state.effects import NO_EFFECT, Effects
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.constraints import ROUTE_RULES, RULES, Rule
from htcp_engine.rules.constraints.rule import REFUSE
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.load import Load
from htcp_engine.rules.report import Report
from htcp_engine.rules.routes import Arrival, Visit, is_too_late, is_too_soon, pair_up
from htcp_engine.rules.schedule import first_slot
from htcp_engine.rules.spec import Spec
from htcp_engine.text.message import Message, message, plural
from htcp_engine.text.translation import tr
from htcp_engine.text.units import Units

_OF_THE_LISTING = ("unknown", "pieces")  # these are judged on the whole plan, once the picks have been checked
_LIGHT = message("flag.light", "light")
_SHIFTS = message("refusal.shifts", "It would shift other charges.")
GAP_MISSED = message("flag.gap_missed", "gap missed")
MAKES_LATE = message("flag.makes_late", "makes late")


@dataclass(frozen=True)
class Flag:
    """Something to know about a change that is allowed."""

    label: Message  # a word or two, for where there is no room
    message: Message

    @property
    def text(self) -> str:
        return self.message.text

    @property
    def word(self) -> str:
        return self.label.text


@dataclass(frozen=True, eq=False)
class Verdict:
    refusal: Message | None = None
    breach: Breach | None = None  # behind the refusal, where a rule is
    project: Project | None = None  # as it would be; None if it was refused before it came to that
    report: Report | None = None
    key: int | None = None  # the charge that it is about
    cost_change: float = 0  # in points, to rank by. The planner is told the `effect`
    flags: tuple[Flag, ...] = ()
    released: tuple[str, ...] = ()  # the names of the released charges that it changes: ask first
    emptied: tuple[str, ...] = ()  # those of them that it leaves with nothing
    basis: ProjectState | None = None  # what it was judged against

    @property
    def allowed(self) -> bool:
        return not self.refusal

    @property
    def charge(self) -> Charge | None:
        charges = self.project.charges if self.project else ()
        return next((charge for charge in charges if charge.key == self.key), None)

    @property
    def load(self) -> Load | None:
        found = zip(self.report.charges, self.report.loads, strict=True) if self.report else ()
        return next((load for charge, load in found if charge.key == self.key), None)

    @property
    def depends_on_pieces(self) -> bool:
        """Whether fewer pieces might escape the refusal."""
        return self.breach is not None and RULES[self.breach.kind].by_amount

    @cached_property
    def effects(self) -> Effects | None:
        return Effects(self.basis, self.report) if self.basis and self.report else None

    @cached_property
    def effect(self) -> Message:
        """What it does, as a phrase: "makes 2 orders late, one charge fewer"."""
        said = (tuple(self.effects.main()) or tuple(self.effects.minor())) if self.effects else ()
        said += tuple(self.effects.bill()) if self.effects else ()
        return message("effect.all", "{effects:list}", effects=said) if said else NO_EFFECT

    def flagged(self, label: Message) -> bool:
        return any(flag.label.id == label.id for flag in self.flags)

    def made(self) -> Project:
        if self.refusal or self.project is None:
            raise InputError(self.refusal.text if self.refusal else "")
        return self.project

    def made_from(self, project: Project) -> Project:
        """For an edit: a search may have ended while the planner was being asked."""
        if self.basis:
            require_unchanged(self.basis.project, project)
        return self.made()


def require_unchanged(then: Project, now: Project) -> None:
    if then is not now and then != now:
        raise InputError(tr("The plan changed meanwhile, so nothing was done. Please try again."))


def spoiling(load: Load, before: Load | None = None, added: Sequence[str] = ()) -> Breach | None:
    """Why the board refuses a load, whenever it runs. What fewer pieces might mend is told last.

    A breach that `before` had too is let be, unless it is about an `added` line. One that got worse counts as new,
    because its figures differ.
    """
    old = before.breaches if before else ()
    new = [b for b in load.breaches if _bars_a_load(RULES[b.kind]) and (b not in old or b.line in added)]
    return min(new, key=lambda breach: RULES[breach.kind].by_amount, default=None)


def _bars_a_load(rule: Rule) -> bool:
    return rule.board is REFUSE and rule.id not in _OF_THE_LISTING


def pairs_of(evaluator: Evaluator, report: Report, spec: Spec) -> Iterator[tuple[Arrival | None, Visit | None, int]]:
    """Which pieces of the step before go on to which charge of this one."""
    passage = evaluator.passage(spec, report.visits)
    return pair_up(passage.queue, passage.visits)


def newly_late(before: Report, after: Report) -> list[str]:
    """As `after.late - before.late`, without a look at the lines that wait in both."""
    late = []
    for name in (before.visits.keys() | after.visits.keys()) - before.late:
        spec, visits = after.specs[name], after.visits.get(name, ())
        left = spec.line.quantity
        for visit in visits if spec.due else ():
            left -= visit.pieces
            if spec.due and visit.end > spec.due:
                late.append(name)
                break
        else:
            if left > 0 and spec.left_behind and after.waits_late(name):
                late.append(name)
    return sorted(late)


class Judge:
    """Compares plans with the one that stands."""

    def __init__(self, state: ProjectState, present: datetime) -> None:
        self._project_state, self._present = state, present
        self._evaluator, self._before = state.evaluator, state.report
        self._known = breach_identities(self._before)
        self._ahead = self._ahead_of_paper(self._before)

    def verdict(self, project: Project, key: int | None, flags: Sequence[Flag] = ()) -> Verdict:
        """Every new breach is flagged or refused, as its rule declares."""
        report = self._evaluator.evaluate(project.charges)
        noted = [*flags]
        for breach in self._new_breaches(report):
            label = RULES[breach.kind].board
            if breach.kind == "light":
                continue  # `_lighter` flags it, and also those that a due line excuses
            if label and breach.kind == "horizon":
                noted.append(Flag(label, _past_the_end(report.charges[breach.charge or 0], self._evaluator.horizon)))
            elif label:
                noted.append(Flag(label, breach.message))
            elif breach.kind == "too_late" and self._gap_is_lost(report.specs[breach.line]):
                noted.append(Flag(GAP_MISSED, breach.message))
            else:
                knock_on = key is not None and self._is_bystander(report, breach, key)
                return Verdict(
                    _SHIFTS.then(breach.message) if knock_on else breach.message, breach, project, report, key
                )
        for line in sorted(self._ahead_of_paper(report) - self._ahead):
            before = report.specs[line].line.after
            said = message(
                "refusal.ahead_of_paper",
                "{line} would be on a released sheet while {before}, its step before, is not released.",
                line=line,
                before=before,
            )
            return Verdict(said)
        noted += (*self._lighter(report), *self._later(report))
        after = {charge.key: charge for charge in project.charges}
        released = {
            charge.key: self._project_state.name(position)
            for position, charge in enumerate(self._before.charges)
            if charge.on_floor and after.get(charge.key) != charge
        }
        emptied = tuple(name for old, name in released.items() if old not in after)
        change = sum(report.terms[term] - value for term, value in self._before.terms.items())
        return Verdict(
            None,
            None,
            project,
            report,
            key,
            change,
            tuple(noted),
            tuple(released.values()),
            emptied,
            self._project_state,
        )

    def _ahead_of_paper(self, report: Report) -> set[str]:
        """Lines that operators would treat though nobody has been told to put them through the step before."""
        charges = report.charges
        released = (load for charge, load in zip(charges, report.loads, strict=True) if charge.on_floor)
        return {
            spec.line.id
            for spec in {spec for load in released for spec, _ in load.contents if spec.line.after}
            for arrival, visit, _ in pairs_of(self._evaluator, report, spec)
            if arrival and visit and arrival.charge is not None
            if charges[visit.charge].on_floor and not charges[arrival.charge].on_floor
        }

    def _is_bystander(self, report: Report, breach: Breach, key: int | None) -> bool:
        """Whether the breach is about a route that has nothing to do with the charge that is changed."""
        if breach.kind not in ("too_soon", "too_late"):
            return False
        steps = breach.line, report.specs[breach.line].line.after
        return all(report.charges[visit.charge].key != key for step in steps for visit in report.visits.get(step, ()))

    def _new_breaches(self, report: Report) -> Iterator[Breach]:
        for breach in report.breaches:
            known = _identity(breach, report) in self._known
            if not known or self._pieces_hit(report, breach) > self._pieces_hit(self._before, breach):
                yield breach

    def _pieces_hit(self, report: Report, breach: Breach) -> int:
        """So that a route that is flawed in one place can't be spoilt in another."""
        if breach.kind not in ROUTE_RULES:
            return 0
        spec, hit = report.specs[breach.line], 0
        for arrival, visit, pieces in pairs_of(self._evaluator, report, spec):
            if visit is None:
                hit += pieces * (breach.kind == "must_follow")
            elif arrival is None or is_too_soon(spec, arrival, visit):
                hit += pieces * (breach.kind == "too_soon")
            elif is_too_late(spec, arrival, visit):
                hit += pieces * (breach.kind == "too_late")
        return hit

    def _gap_is_lost(self, spec: Spec) -> bool:
        """Whether the step before is a fact, and no furnace can take this one in time whatever the drafts do."""
        charges = self._before.charges
        ends = [end for end, _ in self._evaluator.problem.through.get(spec.line.id, ())]
        ends += (v.end for v in self._before.visits.get(spec.line.after, ()) if charges[v.charge].state == "running")
        if not ends or spec.gap_max is None:
            return False
        facts = [charge for charge in charges if charge.on_floor]
        soonest = max(self._present, min(ends) + spec.gap_min)
        loads = (self._evaluator.load(name, (Pieces(spec.line.id, 1),)) for name in self._evaluator.furnaces)
        slots = (first_slot(self._evaluator, facts, load, soonest) for load in loads if not spoiling(load))
        return all(times is None or times.start > min(ends) + spec.gap_max for times in slots)

    def _lighter(self, report: Report) -> Iterator[Flag]:
        units = self._evaluator.settings.units
        for charge, load in zip(report.charges, report.loads, strict=True):
            if load.light:
                was = self._project_state.positions.get(charge.key)
                old = None if was is None else self._before.loads[was]
                if old is None or not old.light or load.grams < old.grams:
                    yield Flag(_LIGHT, _under_minimum(charge, load.light_below_kg - load.kg, units))

    def _later(self, report: Report) -> Iterator[Flag]:
        late = Effects(self._project_state, report).newly_late()
        if late:
            said = plural(
                "move.makes_late",
                "{lines:some} becomes late.",
                "{lines:some} become late.",
                len(late),
                lines=tuple(late),
            )
            yield Flag(MAKES_LATE, said)


def _past_the_end(charge: Charge, end: datetime) -> Message:
    """A draft's name is its place in the plan, which a change may shift: its furnace and time tell it surely."""
    facts: dict[str, Any] = {"number": charge.number, "loaded": charge.loaded, "furnace": charge.furnace, "end": end}
    if charge.number is not None:
        return message("move.past_end", "Charge {number} is past the plan's end, {end:when}.", **facts)
    return message(
        "move.draft_past_end", "The charge of {loaded:when} on {furnace} is past the plan's end, {end:when}.", **facts
    )


def _under_minimum(charge: Charge, short: float, units: Units) -> Message:
    facts: dict[str, Any] = {
        "number": charge.number,
        "loaded": charge.loaded,
        "furnace": charge.furnace,
        "short": short,
    }
    if charge.number is not None:
        return message("move.light", "Charge {number} is {short:weight} under the minimum load.", units=units, **facts)
    return message(
        "move.draft_light",
        "The charge of {loaded:when} on {furnace} is {short:weight} under the minimum load.",
        units=units,
        **facts,
    )


def breach_identities(report: Report) -> set[tuple[str, str, int | None]]:
    return {_identity(breach, report) for breach in report.breaches}


def _identity(breach: Breach, report: Report) -> tuple[str, str, int | None]:
    """What stays the same while a breach lasts. That of a load may blame another line after one is taken out."""
    rule = RULES[breach.kind]
    if rule.of_line or breach.charge is None:
        return breach.kind, breach.line, None
    return breach.kind, "" if rule.of_load else breach.line, report.charges[breach.charge].key
