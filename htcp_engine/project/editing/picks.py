"""The pieces that a hand move takes up, and the later steps that depend on them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.project.state.route import route_of
from htcp_engine.project.state.verdict import pairs_of

Totals = Counter[tuple[int | None, str]]  # pieces, by source and line


@dataclass(frozen=True)
class Pick:
    """So many pieces of a line, from the charge with this key or from those that wait."""

    line: str
    quantity: int
    source: int | None = None


def picks_of(charge: Charge) -> tuple[Pick, ...]:
    return tuple(Pick(part.id, part.quantity, charge.key) for part in charge.pieces)


def totals(picks: Iterable[Pick]) -> Totals:
    found = Totals()
    for pick in picks:
        found[pick.source, pick.line] += pick.quantity
    return found


def joined(pieces: Sequence[Pieces], picks: Sequence[Pick]) -> tuple[Pieces, ...]:
    held = {part.id: part.quantity for part in pieces}
    for pick in picks:
        held[pick.line] = held.get(pick.line, 0) + pick.quantity
    return tuple(Pieces(line, quantity) for line, quantity in held.items())


def later_steps(state: ProjectState, picks: Sequence[Pick]) -> list[Pick]:
    """The planned steps that these very pieces would go on to, less those that are picked themselves."""
    taken, along = totals(picks), []
    for line in sorted(dict.fromkeys(p.line for p in picks), key=lambda line: route_of(state, line).index(line)):
        while follower := state.evaluator.followers.get(line):
            for key, pieces in _fed_by(state, line, taken).items():
                if (more := pieces - taken[key, follower.line.id]) > 0:
                    taken[key, follower.line.id] += more
                    along.append(Pick(follower.line.id, more, key))
            line = follower.line.id
    return along


def _fed_by(state: ProjectState, line: str, taken: Totals) -> Counter[int]:
    """By charge, the pieces of the next step that lose their step before."""
    report, follower = state.report, state.evaluator.followers[line]
    left, fed = taken.copy(), Counter[int]()
    for arrival, visit, pieces in reversed(list(pairs_of(state.evaluator, report, follower))):
        if arrival and arrival.charge is not None:
            source = report.charges[arrival.charge].key, line
            lost = min(pieces, left[source])
            left[source] -= lost
            if visit and lost:
                key = report.charges[visit.charge].key
                fed[key] = visit.pieces if follower.line.keep_together else fed[key] + lost
    return fed
