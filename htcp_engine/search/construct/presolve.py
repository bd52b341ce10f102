"""Presolve: takes the rules that kept charges already break out of the problem, so that no search meets them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from msgspec.structs import replace

from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.model.line import Line
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.constraints import ROUTE_RULES
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.laying_out import renamed
from htcp_engine.rules.report import Report
from htcp_engine.rules.routes import arrivals, pair_up
from htcp_engine.rules.schedule import Schedule, in_running_order
from htcp_engine.rules.spec import Spec
from htcp_engine.text.message import Message, message, plural

_KEPT = "\0kept"  # makes an id that no planner has
_MOST_MESSAGES = 10


@dataclass(frozen=True)
class Presolved:
    """What a method is given in place of the real problem, the kept charges and those that are required."""

    evaluator: Evaluator
    keep: tuple[Charge, ...]
    required: tuple[Charge, ...]
    originals: tuple[Charge, ...]  # one for each of `keep`
    report: Report  # on the real kept and required charges
    kept: tuple[Charge, ...]  # the real ones

    def messages(self, plan: Report) -> tuple[Message, ...]:
        """On the rules that they break. The drafts of the `plan` may give a kept charge the heat that it lacks."""
        report = self.report
        short = {id(plan.charges[b.charge or 0]) for b in plan.breaches if b.kind == "programme"}
        breaches = [b for b in report.breaches if b.kind != "programme" or id(report.charges[b.charge or 0]) in short]
        return _messages(report, breaches, self.kept)

    def restored(self, charges: Sequence[Charge]) -> tuple[Charge, ...]:
        """A method's plan, with the real kept charges in it."""
        stand_ins = Counter(self.keep)
        drafts = [charge for charge in charges if not stand_ins[charge]]
        return in_running_order((*self.originals, *drafts))


def presolve(evaluator: Evaluator, keep: Sequence[Charge], required: Sequence[Charge]) -> Presolved:
    report = evaluator.evaluate(in_running_order((*keep, *required)))
    kinds = ("pieces", "split", *ROUTE_RULES)
    broken = [b.line for b in report.breaches if b.kind in kinds and b.line in evaluator.specs]
    troubled = {spec.line.id for name in broken for spec in _route(evaluator, name)}
    schedule = Schedule(evaluator, report.charges if required else ())
    forced = [c for c in required if _is_odd(schedule, c) or any(part.id in troubled for part in c.pieces)]
    originals = (*keep, *forced)
    return Presolved(
        evaluator=_without(evaluator, report, troubled) if troubled else evaluator,
        keep=tuple(_stand_in(charge, troubled) for charge in originals),
        required=tuple(charge for charge in required if charge not in forced),
        originals=originals,
        report=report,
        kept=tuple(keep),
    )


def _is_odd(schedule: Schedule, charge: Charge) -> bool:
    """Whether no method would make it: it is light, or its timer holds it longer than shifts or prices call for."""
    load = schedule.instance.load_of(charge)
    schedule.remove(charge)
    usual = schedule.loaded_at(load, charge.loaded)
    schedule.add(charge)
    return bool(load.breaches) or (charge.end != usual.end and charge.timer != charge.start)


def _route(evaluator: Evaluator, name: str) -> list[Spec]:
    """All its steps, in order."""
    spec = evaluator.specs[name]
    while spec.line.after in evaluator.specs:
        spec = evaluator.specs[spec.line.after]
    steps = [spec]
    while follower := evaluator.followers.get(steps[-1].line.id):
        steps.append(follower)
    return steps


def _stand_in(charge: Charge, troubled: set[str]) -> Charge:
    if any(part.id in troubled for part in charge.pieces):
        pieces = (Pieces(part.id + _KEPT, part.quantity) if part.id in troubled else part for part in charge.pieces)
        layout = renamed(charge.layout, {name: name + _KEPT for name in troubled}) if charge.layout else ()
        charge = replace(charge, pieces=tuple(pieces), layout=layout)
    return charge if charge.fixed else replace(charge, state="pinned")


def _without(evaluator: Evaluator, report: Report, troubled: set[str]) -> Evaluator:
    """The planned pieces of the troubled routes become plain lines.

    If a gap was merely too long, the rest of the route can be planned behind them. Any other breach would spread to
    new pieces through the route's queue, so then the rest waits.
    """
    problem = evaluator.problem
    worse = {b.line for b in report.breaches if b.kind in ("pieces", "split", "too_soon", "must_follow")}
    lines = [line for line in problem.lines if line.id not in troubled]
    through = {name: batches for name, batches in problem.through.items() if name not in troubled}
    for name in sorted(troubled):
        spec, visits = evaluator.specs[name], report.visits.get(name, [])
        planned = sum(visit.pieces for visit in visits)
        if planned:
            lines.append(_plain(spec.line, planned))
        if planned < spec.line.quantity and not any(step.line.id in worse for step in _route(evaluator, name)):
            ready = max(filter(None, (spec.ready, *(visit.end for visit in visits))), default=None)
            lines.append(replace(spec.line, quantity=spec.line.quantity - planned, ready=ready))
            if spec.line.after and (batches := _not_taken(evaluator, report, spec)):
                through[name] = batches
    smaller = Evaluator(replace(problem, lines=tuple(lines), through=through))
    smaller.packer = evaluator.packer
    return smaller


def _plain(line: Line, pieces: int) -> Line:
    return replace(line, id=line.id + _KEPT, quantity=pieces, after="", gap_max_h=None, keep_together=False)


def _not_taken(evaluator: Evaluator, report: Report, spec: Spec) -> tuple[tuple[datetime, int], ...]:
    queue = arrivals(evaluator.problem.through.get(spec.line.id, ()), report.visits.get(spec.line.after, ()))
    pairs = pair_up(queue, report.visits.get(spec.line.id, ()))
    return tuple((arrival.end, pieces) for arrival, visit, pieces in pairs if arrival and not visit)


def _messages(report: Report, breaches: Sequence[Breach], keep: Sequence[Charge]) -> tuple[Message, ...]:
    """Every alarm, and then as many of the rest as are worth reading."""
    kept = {id(charge) for charge in keep}

    def said_of(breach: Breach) -> Message:
        about = {"breach": breach.message, "line": breach.line}
        if breach.kind == "must_follow" or breach.charge is None:
            return message("plan.no_charge", "{breach} No charge could be made for them.", "alarm", **about)
        charge = report.charges[breach.charge]
        place = {"furnace": charge.furnace, "loaded": charge.loaded}
        if id(charge) in kept:
            return message(
                "plan.kept",
                "The charge in {furnace} on {loaded:when} stays as it is, though it breaks a rule. {breach}",
                "warning",
                **about,
                **place,
            )
        if breach.kind == "too_late":
            return message(
                "plan.late_step",
                "{breach} It goes in as soon as it can: {furnace} on {loaded:when}. Check the pieces for cracks.",
                "alarm",
                **about,
                **place,
            )
        return message(
            "plan.required",
            "A route needs the charge in {furnace} on {loaded:when}, though it breaks a rule. {breach}",
            "alarm",
            **about,
            **place,
        )

    messages = sorted(dict.fromkeys(map(said_of, breaches)), key=lambda said: said.severity != "alarm")
    shown = max(_MOST_MESSAGES, sum(said.severity == "alarm" for said in messages))
    if more := len(messages[shown:]):
        messages[shown:] = [
            plural(
                "plan.kept_more",
                "The kept charges break {count:,} more rule.",
                "The kept charges break {count:,} more rules.",
                count=more,
            )
        ]
    return tuple(messages)
