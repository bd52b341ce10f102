"""Rules about where the pieces of a line are: how many are planned, and how they follow their route."""

from collections.abc import Iterator

from htcp_engine.model.problem import Problem
from htcp_engine.model.settings import Settings
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.constraints.rule import REFUSE, Passage, Rule, always, where
from htcp_engine.rules.load import Load
from htcp_engine.rules.routes import is_too_late, is_too_soon, pair_up
from htcp_engine.text.message import Message, message, plural


def _unknown(load: Load, settings: Settings) -> Iterator[Breach]:
    if not load.is_whole:
        known = {spec.line.id for spec, _ in load.contents}
        for part in load.listed:
            if part.id not in known:
                said = message("unknown", "{line} is not among the orders, or its row has a fault.", line=part.id)
                yield Breach("unknown", said, part.id)


UNKNOWN = Rule(
    id="unknown",
    active=always(message("feature.unknown", "order lines")),
    board=REFUSE,
    spoils=True,
    of_load=_unknown,
)


def _listing(load: Load, settings: Settings) -> Iterator[Breach]:
    if not load.listed:
        yield Breach("pieces", message("pieces.empty", "The charge is empty."))
    seen: set[str] = set()
    for spec, pieces in load.contents:
        name = spec.line.id
        if name in seen or pieces < 1:
            yield Breach(
                "pieces", message("pieces.twice", "{line} is listed twice, or with no pieces.", line=name), name
            )
        seen.add(name)


def _too_many(passage: Passage) -> Iterator[Breach]:
    line, planned = passage.spec.line, sum(visit.pieces for visit in passage.visits)
    if planned > line.quantity:
        said = plural(
            "pieces.too_many",
            "{line} has {count:,} piece, but {planned:,} are planned.",
            "{line} has {count:,} pieces, but {planned:,} are planned.",
            count=line.quantity,
            line=line.id,
            planned=planned,
        )
        yield from (Breach("pieces", said, line.id, visit.charge) for visit in passage.visits)


PIECES = Rule(
    id="pieces",
    active=always(message("feature.pieces", "quantities")),
    board=REFUSE,
    spoils=True,
    of_load=_listing,
    of_line=_too_many,
)


def _split(passage: Passage) -> Iterator[Breach]:
    line, visits = passage.spec.line, passage.visits
    if line.keep_together:
        planned = sum(visit.pieces for visit in visits)
        if planned < line.quantity or (planned == line.quantity and len(visits) > 1):
            said = message(
                "split", "The {pieces:,} pieces of {line} must stay together.", pieces=line.quantity, line=line.id
            )
            yield from (Breach("split", said, line.id, visit.charge) for visit in visits)


SPLIT = Rule(
    id="split",
    active=where(
        message("feature.split", "lines that are kept together"), lambda p: any(x.keep_together for x in p.lines)
    ),
    board=REFUSE,
    spoils=False,
    of_line=_split,
)


def _has_routes(problem: Problem) -> Message | None:
    line = next((line for line in problem.lines if line.after), None)
    if line is None:
        return None
    return message("feature.routes", "routes ({line} comes after {before})", line=line.id, before=line.after)


def _too_soon(passage: Passage) -> Iterator[Breach]:
    spec = passage.spec
    name, before = spec.line.id, spec.line.after
    for arrival, visit, pieces in pair_up(passage.queue, passage.visits) if before else ():
        if visit and not arrival:
            said = plural(
                "too_soon.unplanned",
                "{before} comes first, and is not planned for {count:,} piece of {line}.",
                "{before} comes first, and is not planned for {count:,} pieces of {line}.",
                count=pieces,
                before=before,
                line=name,
            )
            yield Breach("too_soon", said, name, visit.charge)
        elif visit and arrival and is_too_soon(spec, arrival, visit):
            said = message(
                "too_soon",
                "{line} can't go in before {moment:when}: {before} comes first.",
                line=name,
                moment=arrival.end + spec.gap_min,
                before=before,
            )
            yield Breach("too_soon", said, name, visit.charge)


TOO_SOON = Rule(id="too_soon", active=_has_routes, board=REFUSE, spoils=True, by_amount=True, of_line=_too_soon)


def _too_late(passage: Passage) -> Iterator[Breach]:
    spec = passage.spec
    for arrival, visit, _ in pair_up(passage.queue, passage.visits) if spec.gap_max is not None else ():
        if arrival and visit and is_too_late(spec, arrival, visit):
            said = message(
                "too_late",
                "{line} starts {gap:span} after {before} ends; the most allowed is {most:span}.",
                "alarm",
                line=spec.line.id,
                gap=visit.start - arrival.end,
                before=spec.line.after,
                most=spec.gap_max,
            )
            yield Breach("too_late", said, spec.line.id, visit.charge)


# It does not bar a release: a temper that is late already must go in all the sooner.
TOO_LATE = Rule(id="too_late", active=_has_routes, board=REFUSE, spoils=False, by_amount=True, of_line=_too_late)


def _must_follow(passage: Passage) -> Iterator[Breach]:
    spec = passage.spec
    if spec.gap_max is None:
        return
    for arrival, visit, pieces in pair_up(passage.queue, passage.visits):
        if arrival and not visit:
            said = plural(
                "must_follow",
                "{line} must follow {before} by {by:when}, and is not planned for {count:,} piece.",
                "{line} must follow {before} by {by:when}, and is not planned for {count:,} pieces.",
                count=pieces,
                severity="alarm",
                line=spec.line.id,
                before=spec.line.after,
                by=arrival.end + spec.gap_max,
            )
            yield Breach("must_follow", said, spec.line.id, arrival.charge)


MUST_FOLLOW = Rule(
    id="must_follow",
    active=_has_routes,
    board=message("flag.must_follow", "next step to plan"),
    spoils=True,
    of_line=_must_follow,
)
