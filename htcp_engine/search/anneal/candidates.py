"""Candidate lists: the waiting lines that could join a charge, and the charges that could take a line."""

from htcp_engine.search.anneal.draws import below
from htcp_engine.search.anneal.journal import queue_insertion
from htcp_engine.search.anneal.loads import recompute_limits, suits
from htcp_engine.search.anneal.routes import surplus
from htcp_engine.search.anneal.state import BEFORE_MOVE, NEVER, ChargeRow, Search
from htcp_engine.search.jit.compiled import inner

FEW, SEVERAL = 3, 6  # waiting lines to queue

_DUE_LINES = 6  # are queued on top of the rest, or the many lines that are not due would crowd them out
_LOOKS_PER_LINE = 6
_MOST_SLOTS = 600  # that are scanned at once, however large the plan


@inner
def queue_waiting(s: Search, charge: ChargeRow, most: int) -> None:
    """Queue for insertion some of the waiting lines that could join a charge."""
    if charge.stale:
        recompute_limits(s, charge)
    kind, due = s.kinds[charge.kind], _DUE_LINES
    count = kind.waiting_until - kind.lines_from
    at = kind.lines_from + below(s, count)
    for _ in range(min(count, _LOOKS_PER_LINE * (most + due))):
        line = s.lines[s.waiting_lines[at]]
        at = at + 1 if at + 1 < kind.waiting_until else kind.lines_from
        if line.pending == s.context.stamp or line.ready >= charge.end or line.grams > charge.room - charge.grams:
            continue
        on_top = due > 0 and line.left_due > 0
        if (most or on_top) and suits(s, line, charge) and (not line.has_before or surplus(s, line) > 0):
            queue_insertion(s, line)
            due, most = due - on_top, most - (not on_top)


@inner
def list_same_kind(s: Search, kind: int) -> None:
    """Fill `same_kind`. In a very large plan: from a random window of slots, and those that the move has changed."""
    count, slots = 0, s.totals.slots
    first = below(s, slots - _MOST_SLOTS + 1) if slots > _MOST_SLOTS else 0
    last = min(slots, first + _MOST_SLOTS)
    for slot in range(first, last):
        s.same_kind[count] = slot
        count += s.charges[slot].kind == kind
    if slots > _MOST_SLOTS:
        for at in range(s.checkpoints[BEFORE_MOVE].saved, s.totals.saved):
            slot = s.saved[at].index
            s.same_kind[count] = slot
            count += s.charges[slot].kind == kind and not first <= slot < last
    s.context.same_kind = count
    for at in range(count):
        if s.charges[s.same_kind[at]].stale:
            recompute_limits(s, s.charges[s.same_kind[at]])


@inner
def list_candidates(s: Search, insertions: int) -> None:
    """Fill `candidates` from `same_kind`: repacked charges first, then those with room for one of the insertions."""
    lightest = NEVER
    for at in range(insertions):
        line = s.lines[s.insertions[at].line]
        lightest = min(lightest, line.grams * (max(1, s.waiting[line.index]) if s.context.local else 1))
    count = repacked = 0
    for at in range(s.context.same_kind):
        charge = s.charges[s.same_kind[at]]
        if charge.repacked == s.context.stamp:
            s.candidates[count], s.candidates[repacked] = s.candidates[repacked], charge.index
            count, repacked = count + 1, repacked + 1
        elif charge.room - charge.grams >= lightest:
            s.candidates[count] = charge.index
            count += 1
    s.context.candidates = count
