"""Where pieces can go, and what can fill a charge."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from htcp_engine.project.editing.moves import Mover, NewCharge, Target
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.project.state.verdict import Judge, Verdict
from htcp_engine.rules.constraints import RULES
from htcp_engine.rules.objective import waiting_cost_per_gram
from htcp_engine.rules.spec import Spec
from htcp_engine.text.message import Message, message

_MOST_FAILED_TRIES = 40  # each prices the whole plan


@dataclass(frozen=True, eq=False)
class Place:
    target: Target
    verdict: Verdict  # on all that was picked
    fitting: int = 0  # where they don't all fit, so many pieces do,
    part: Verdict | None = None  # and this is the verdict on those

    @property
    def best(self) -> Verdict:
        return self.part or self.verdict


def is_plain_no(mover: Mover, picks: Sequence[Pick], target: Target) -> bool:
    """Whether the load alone rules the place out, even for some of the pieces. It is quick to tell."""
    moving = [pick for pick in picks if pick.source != target]
    breach = None if target is None else mover.misfit(moving, target, pack=False)
    if target is None or breach is None:
        return False
    return not RULES[breach.kind].by_amount or len(picks) > 1 or not mover.room_for(picks[0].line, target)


def place(mover: Mover, picks: Sequence[Pick], target: Target) -> Place:
    verdict = mover.move(picks, target)
    if target is not None and len(picks) == 1 and verdict.breach and verdict.breach.kind in ("overload", "fit"):
        fitting = mover.room_for(picks[0].line, target)
        if 0 < fitting < picks[0].quantity:
            part = mover.move([replace(picks[0], quantity=fitting)], target)
            if part.allowed:
                return Place(target, verdict, fitting, part)
    return Place(target, verdict)


def targets(state: ProjectState, picks: Sequence[Pick]) -> list[Target]:
    """Everywhere but where the pieces are."""
    project, sources = state.project, {pick.source for pick in picks}
    every: list[Target] = [charge.key for charge in project.charges]
    every += [*(NewCharge(furnace.name) for furnace in project.settings.furnaces), None]
    return [target for target in every if sources != {target}]


def rank(found: Place) -> tuple[int, float]:
    """Those that take it all, cheapest first; those that take some; the near misses; the rest."""
    if found.best.allowed:
        return (0 if found.verdict.allowed else 1), round(found.best.cost_change, 6)
    breach = found.verdict.breach
    return (3 if breach and breach.kind in ("mixed", "furnace") else 2), 0


def top_up(state: ProjectState, now: datetime, key: int) -> Verdict:
    """Fills a charge with waiting pieces, the most pressing first, for as long as the plan gets no dearer by it.

    It takes nothing that would put the charge off, make an order late, or leave a step that must follow unplanned.
    """
    mover = first = Mover(state, now)
    name, candidates = state.name(state.positions[key]), _candidates(state, key)
    hindrance: Message | None = None
    failed = 0
    for spec in candidates:
        line = spec.line
        pick = Pick(line.id, min(state.report.waiting[line.id], mover.room_for(line.id, key)))
        if not pick.quantity or mover.misfit([pick], key):
            continue
        verdict = mover.move([pick], key)
        if why_not := next(_objections(verdict, line.id), None):
            hindrance, failed = hindrance or why_not, failed + 1
            if failed > _MOST_FAILED_TRIES:
                break
        else:
            mover = Mover(ProjectState(verdict.made(), state.book, state.evaluator), now)
    if mover is not first:
        return Judge(state, first.present).verdict(mover.state.project, key)
    if not candidates:
        said = message(
            "top_up.none_alike",
            "Nothing that waits has the same treatment, family and cooling as {charge}.",
            charge=name,
        )
        return Verdict(said)
    pressing = candidates[0].line.id
    if not hindrance and (nearest := first.misfit([Pick(pressing, 1)], key)):
        hindrance = message("top_up.nearest", "The most pressing is {line}: {why}", line=pressing, why=nearest.message)
    return Verdict(message("top_up.none", "Nothing that waits can top up {charge}.", charge=name).then(hindrance))


def _candidates(state: ProjectState, key: int) -> list[Spec]:
    report = state.report
    load = report.loads[state.positions[key]]
    kind = load.cooling, load.treatment, load.family
    waiting = (report.specs[line] for line in report.waiting)

    suited = (spec for spec in waiting if spec.line.kind == kind and not spec.line.on_hold)
    return sorted(suited, key=waiting_cost_per_gram, reverse=True)


def _objections(verdict: Verdict, line: str) -> Iterator[Message]:
    if verdict.refusal:
        yield verdict.refusal
    for flag in verdict.flags:
        yield message("top_up.flag", "With {line}: {flag}", line=line, flag=flag.message)
    if verdict.cost_change > 0 and verdict.effects:
        said = (*verdict.effects.main(), *verdict.effects.minor())
        yield message("top_up.no_gain", "{line} is not worth adding: {effects:list}.", line=line, effects=said)
