"""The planner's hand work on a plan. Every move is first a verdict, which holds the project that it would give."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from msgspec.structs import replace

from htcp_engine.model.charge import Charge, Layout, Pieces
from htcp_engine.model.columns import YEARS
from htcp_engine.model.project import Project
from htcp_engine.project.editing.picks import Pick, joined, later_steps, totals
from htcp_engine.project.editing.retime import first_gap, loaded_at, retime, soonest, stranded
from htcp_engine.project.orders.amend import with_pieces
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.project.state.start import next_start
from htcp_engine.project.state.verdict import GAP_MISSED, Flag, Judge, Verdict, spoiling
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.laying_out import lay_out
from htcp_engine.rules.load import Load
from htcp_engine.rules.placement import Times
from htcp_engine.rules.room import Room
from htcp_engine.rules.schedule import charge_at
from htcp_engine.rules.spec import EPS, MINUTE
from htcp_engine.search.warm import thorough_packer
from htcp_engine.text.message import Message, message, plural

LATER_STEPS = message("flag.later_steps", "later steps too")
_FOLLOWS = message("flag.follows", "next step moves too")
_DELAYED = message("flag.delayed", "delayed")
_RELAID = message("flag.relaid", "laid out afresh")
_MOST_FOLLOWERS = 3  # each prices the whole plan again


@dataclass(frozen=True)
class NewCharge:
    furnace: str
    not_before: datetime | None = None


Target = int | NewCharge | None  # a charge's key, a new charge, or back to waiting
Plan = dict[int, Charge]  # by key


def with_pins(project: Project, keys: Collection[int], pinned: bool) -> Project:
    """Nothing moves and nothing is broken by it, so it needs no verdict. A released charge stays released."""
    charges = (
        replace(charge, state="pinned" if pinned else "draft") if charge.key in keys and not charge.on_floor else charge
        for charge in project.charges
    )
    return replace(project, charges=tuple(charges))


def is_outdated(state: ProjectState, key: int) -> bool:
    """Whether a released charge's set point or times no longer fit its lines and furnace, and others could."""
    position = state.positions[key]
    load, kinds = state.report.loads[position], {breach.kind for breach in state.report.breaches_of(position)}
    mendable = kinds & {"temperature", "central", "programme", "not_ready", "shift", "too_hot", "equipment"}
    return state.project.charges[position].state == "released" and bool(mendable) and load.low <= load.high + EPS


class Mover:
    """Tries moves on one project. Keep it for as long as the project stands: the next try is quicker."""

    def __init__(self, state: ProjectState, now: datetime) -> None:
        self.state = state
        self.present = max(state.project.start, next_start(state.project, now))
        self._evaluator = state.evaluator
        self._plan: Plan = {charge.key: charge for charge in state.project.charges}
        self._judge = Judge(state, self.present)

    def move(self, picks: Sequence[Pick], target: Target) -> Verdict:
        picks = [pick for pick in picks if pick.source != target]
        if refusal := self._cannot_pick(picks, target):
            return Verdict(refusal)
        if target is None:
            along = later_steps(self.state, picks)
            if refusal := self._cannot_change(pick.source for pick in along):
                return Verdict(refusal)
            plan = self._without([*picks, *along])
            return self._verdict(plan, None, flags=_taken_along(along))
        if breach := self.misfit(picks, target):
            return Verdict(breach.message, breach)
        plan = self._without(picks)
        if isinstance(target, NewCharge):
            source = picks[0].source
            if source is not None and source not in plan and all(pick.source == source for pick in picks):
                return self._placed(plan, self._on(target.furnace, source), target.not_before)  # it stays itself
            load = self._evaluator.load(target.furnace, joined((), picks), None, self._layout_of(picks, target))
            charge = charge_at(load, Times(self.present, self.present, self.present))
            return self._placed(plan, replace(charge, key=max(self._plan, default=0) + 1), target.not_before)
        plan[target] = with_pieces(self._evaluator, plan[target], joined(plan[target].pieces, picks))
        return self._verdict(plan, target)

    def swap(self, picks: Sequence[Pick], other: Pick) -> Verdict:
        """Pieces of one charge change places with those of another, so that neither needs room for both."""
        source, target = picks[0].source, other.source
        if source is None or target in (None, source) or any(pick.source != source for pick in picks):
            return Verdict(message("refusal.swap_where", "Only the lines of two charges can be swapped."))
        assert target is not None
        if any(pick.line == other.line for pick in picks):
            return Verdict(message("refusal.swap_same", "These are pieces of the same line."))
        if refusal := self._cannot_pick(picks, target) or self._cannot_pick([other], source):
            return Verdict(refusal)
        plan, rest = dict(self._plan), self._without([*picks, other])
        for key, coming in ((target, picks), (source, [other])):
            charge = rest.get(key, plan[key])
            pieces = joined(charge.pieces if key in rest else (), coming)
            load, added = self._evaluator.load(charge.furnace, pieces, None, charge.layout), [p.line for p in coming]
            breach = spoiling(load, self._load_at(key), added)
            if breach and breach.kind == "fit" and (layout := _packed_with_effort(load)):
                charge = replace(charge, layout=layout)
                breach = spoiling(self._evaluator.load(charge.furnace, pieces, None, layout), self._load_at(key), added)
            if breach:
                where = message("refusal.swap_in", "In {charge}:", charge=self._name(key))
                return Verdict(where.then(breach.message), breach)
            plan[key] = with_pieces(self._evaluator, charge, pieces)
        return self._verdict(plan, target)

    def misfit(self, picks: Sequence[Pick], target: int | NewCharge, pack: bool = True) -> Breach | None:
        """Why the pieces can't share that load, whenever it runs. Much quicker than a verdict.

        Without `pack` it is quicker still on a hearth, and does not tell whether the boxes fit.
        """
        before = self._load_at(target)
        own = () if isinstance(target, NewCharge) else self._plan[target].pieces
        pieces, added = joined(own, picks), [pick.line for pick in picks]
        if before.furnace.hearth_mm:  # the packer takes longer than all other rules together, so they go first
            breach = spoiling(self._evaluator.unpacked_load(before.furnace.name, pieces), before, added)
            if breach and breach.kind != "fit":
                return breach
            if not pack:
                return None
        layout = self._layout_of(picks, target)
        return spoiling(self._evaluator.load(before.furnace.name, pieces, None, layout), before, added)

    def _layout_of(self, picks: Sequence[Pick], target: int | NewCharge) -> Layout:
        """The one to start from: the target's own, or for a new charge that which the pieces come from."""
        key = picks[0].source if isinstance(target, NewCharge) and picks else target
        return self._load_at(key).layout if isinstance(key, int) else ()

    def room_for(self, line: str, target: int | NewCharge) -> int:
        """How many more pieces of a line the target has room for, by weight and volume, and between its boxes."""
        load, spec = self._load_at(target), self._evaluator.specs[line]
        room = load.room if load.contents else Room.of(load.furnace, spec.line.cooling)
        return room.holds(spec)

    def unsuited(self, key: int, furnace: str) -> Breach | None:
        """Why a whole charge can't run in that furnace, whenever it might."""
        return spoiling(self._evaluator.load_of(self._on(furnace, key)), self._load_at(key))

    def move_charge(self, key: int, furnace: str, at: datetime | None = None) -> Verdict:
        """To a time, where it goes ahead of every draft that begins then or later; or else to the first gap."""
        if refusal := self._cannot_change([key]):
            return Verdict(refusal)
        if breach := self.unsuited(key, furnace):
            return Verdict(breach.message, breach)
        if at and at.year not in YEARS:
            return Verdict(
                message("refusal.year", "The year must be from {first} to {last}.", first=YEARS[0], last=YEARS[-1])
            )
        charge = self._on(furnace, key)
        if at is None:
            return self._placed({other: self._plan[other] for other in self._plan if other != key}, charge, None)
        loaded = max(at, self.present) if charge.fixed else at
        return self._with_followers(loaded_at(replace(charge, not_before=max(at, self.present)), loaded))

    def drop_charge(self, key: int, furnace: str, at: datetime) -> Verdict:
        """As `move_charge`, but a draft that is dropped on another changes places in the queue and leaves no gap."""
        old = self._plan[key]
        queue = (c for c in self._plan.values() if c.furnace == furnace and c is not old and not c.fixed)
        under = next((c for c in queue if c.loaded <= at < c.end and at >= self.present), None)
        if under is None or old.fixed or self.unsuited(key, furnace):
            return self.move_charge(key, furnace, at)
        behind = (furnace == old.furnace and at > old.loaded) or at - under.loaded > under.end - at
        loaded = max(under.loaded + MINUTE * behind, self.present)
        return self._with_followers(loaded_at(replace(self._on(furnace, key), not_before=None), loaded))

    def set_point(self, key: int, celsius: float | None) -> Verdict:
        """None goes back to the automatic one."""
        if refusal := self._cannot_change([key]):
            return Verdict(refusal)
        old = self._plan[key]
        if celsius is None:
            charge = with_pieces(self._evaluator, replace(old, typed=False), old.pieces)
        else:
            charge = replace(old, set_point_c=celsius, typed=True)
            for breach in self._evaluator.load_of(charge).breaches:
                if breach.kind == "temperature":
                    return Verdict(breach.message, breach)
        return self._verdict(self._plan | {key: charge}, key)

    def work_out_again(self, key: int) -> Verdict:
        """The set point and times of a released charge whose orders or furnace have changed under it."""
        if refusal := self._cannot_change([key]):
            return Verdict(refusal)
        charge = self._plan[key]
        return self._verdict(self._plan | {key: with_pieces(self._evaluator, charge, charge.pieces)}, key)

    def _on(self, furnace: str, key: int) -> Charge:
        charge = self._plan[key]
        if furnace == charge.furnace:
            return charge
        return with_pieces(self._evaluator, replace(charge, furnace=furnace), charge.pieces)

    def _name(self, key: int) -> str:
        return self.state.name(self.state.positions[key])

    def _load_at(self, target: int | NewCharge) -> Load:
        if isinstance(target, NewCharge):
            return self._evaluator.load(target.furnace, ())
        return self.state.report.loads[self.state.positions[target]]

    def _cannot_change(self, keys: Iterable[Target]) -> Message | None:
        for key in keys:
            if isinstance(key, int):
                if key not in self._plan:
                    return message("refusal.gone", "That charge is no longer in the plan.")
                if self._plan[key].state == "running":
                    return message(
                        "refusal.running", "{charge} is running, and can't be changed.", charge=self._name(key)
                    )
        return None

    def _cannot_pick(self, picks: Sequence[Pick], target: Target) -> Message | None:
        if not picks and target is None:
            return message("refusal.waits_already", "It is waiting already.")
        if not picks:
            return message("refusal.there_already", "It is in this charge already.")
        if refusal := self._cannot_change([target, *(pick.source for pick in picks)]):
            return refusal
        for (source, line), wanted in totals(picks).items():
            if source is None:
                there = self.state.report.waiting.get(line, 0)
            else:
                there = sum(part.quantity for part in self._plan[source].pieces if part.id == line)
            if not 0 < wanted <= there:
                return plural(
                    "refusal.too_few",
                    "{line} has {count:,} piece there, not {wanted:,}.",
                    "{line} has {count:,} pieces there, not {wanted:,}.",
                    count=there,
                    line=line,
                    wanted=wanted,
                )
            if target is not None and line not in self._evaluator.specs:
                return message("refusal.unknown", "{line} is not among the orders, or its row has a fault.", line=line)
        return None

    def _without(self, picks: Sequence[Pick]) -> Plan:
        plan, taken = dict(self._plan), totals(picks)
        for key in {pick.source for pick in picks if pick.source is not None}:
            left = ((part.id, part.quantity - taken[key, part.id]) for part in plan[key].pieces)
            if pieces := tuple(Pieces(line, quantity) for line, quantity in left if quantity > 0):
                plan[key] = with_pieces(self._evaluator, plan[key], pieces)
            else:
                del plan[key]
        return plan

    def _placed(self, others: Plan, charge: Charge, not_before: datetime | None) -> Verdict:
        """In the first gap; or, where that would miss a maximum gap, as soon as it can, ahead of drafts."""
        load, rest = self._evaluator.load_of(charge), list(others.values())
        floor = max(self.present, not_before or self.present)
        ready = soonest(self._evaluator, self.state.report, load, rest, floor)
        charge = replace(charge, not_before=floor if floor > self.state.project.start else None)

        def at(loaded: datetime) -> Verdict:
            return self._verdict({charge.key: loaded_at(charge, loaded)} | others, charge.key, timed=True)

        in_gap = at(first_gap(self._evaluator, rest, load, ready))
        if in_gap.flagged(GAP_MISSED) or (in_gap.breach and in_gap.breach.kind in ("too_late", "too_soon")):
            ahead = at(ready)
            return ahead if ahead.allowed else in_gap
        return in_gap

    def _with_followers(self, moved: Charge) -> Verdict:
        """At its new time. Drafts with the next steps of its pieces move along, if they have to and can."""
        plan = {moved.key: moved} | {key: charge for key, charge in self._plan.items() if key != moved.key}
        first = verdict = self._verdict(plan, moved.key, timed=True)
        for _ in range(_MOST_FOLLOWERS):
            if not (follower := stranded(self._evaluator, verdict, self.present)) or follower.key == moved.key:
                break
            plan = {follower.key: follower} | {key: charge for key, charge in plan.items() if key != follower.key}
            flag = Flag(_FOLLOWS, message("move.follows", "The charges with the next steps of its pieces move along."))
            verdict = self._verdict(plan, moved.key, [flag], timed=True)
        return verdict if verdict.allowed else first

    def _verdict(self, plan: Plan, key: int | None, flags: Iterable[Flag] = (), timed: bool = False) -> Verdict:
        """`timed`: a new time is what was asked for, and no surprise."""
        touched = [other for other, charge in plan.items() if other != key and charge is not self._plan[other]]
        touched += [] if key is None else [key]
        charges = retime(self._evaluator, list(plan.values()), touched, self.present)
        surprises = (
            Flag(
                _DELAYED,
                message(
                    "move.delayed", "{charge} is put off to {loaded:when}.", charge=self._name(c.key), loaded=c.loaded
                ),
            )
            for c in charges
            if c.key in touched and not timed and c.key in self._plan and c.loaded > self._plan[c.key].loaded
        )
        relaid = (
            Flag(_RELAID, message("move.relaid", "{charge} loses its layout by hand.", charge=self._name(c.key)))
            for c in charges
            if c.key in touched and c.key in self._plan and self._plan[c.key].laid_by_hand and not c.laid_by_hand
        )
        return self._judge.verdict(replace(self.state.project, charges=charges), key, (*flags, *surprises, *relaid))


def _taken_along(along: Sequence[Pick]) -> Iterator[Flag]:
    if lines := tuple(dict.fromkeys(pick.line for pick in along)):
        said = plural(
            "move.later_steps",
            "The later step goes back to waiting too: {lines:some}.",
            "The later steps go back to waiting too: {lines:some}.",
            count=len(lines),
            lines=lines,
        )
        yield Flag(LATER_STEPS, said)


def _packed_with_effort(load: Load) -> Layout | None:
    """A search fills hearths more tightly than the board's quick packer can."""
    packer = thorough_packer()
    return lay_out(load.furnace, load.contents, (), packer) if packer else None
