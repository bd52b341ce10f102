"""Who may meet whom: the waiting lines that could join a charge, and the charges that could take a line."""

from htcp_engine.search.anneal.dice import below
from htcp_engine.search.anneal.journal import want_place
from htcp_engine.search.anneal.loads import suits, survey
from htcp_engine.search.anneal.routes import surplus
from htcp_engine.search.anneal.state import MOVE_MARK, NEVER, Charge, Search
from htcp_engine.search.jit.compiled import inner

FEW, SEVERAL = 3, 6  # lines to invite

_DUE_GUESTS = 6  # these come on top, or the many lines that are not due would crowd them out
_LOOKS_PER_GUEST = 6
_MOST_SLOTS = 600  # that one look takes in, however large the plan


@inner
def invite(s: Search, charge: Charge, most: int) -> None:
    """List some of the waiting lines that could join a charge."""
    if charge.stale:
        survey(s, charge)
    kind, due = s.kinds[charge.kind], _DUE_GUESTS
    count = kind.waiting_until - kind.lines_from
    at = kind.lines_from + below(s, count)
    for _ in range(min(count, _LOOKS_PER_GUEST * (most + due))):
        line = s.lines[s.waiting_lines[at]]
        at = at + 1 if at + 1 < kind.waiting_until else kind.lines_from
        if line.pending == s.desk.stamp or line.ready >= charge.end or line.grams > charge.room - charge.grams:
            continue
        on_top = due > 0 and line.left_due > 0
        if (most or on_top) and suits(s, line, charge) and (not line.has_before or surplus(s, line) > 0):
            want_place(s, line)
            due, most = due - on_top, most - (not on_top)


@inner
def gather(s: Search, kind: int) -> None:
    """List the drafts of a kind in `kin`. In a very large plan: some of them, and those that the move has changed."""
    count, slots = 0, s.tally.slots
    first = below(s, slots - _MOST_SLOTS + 1) if slots > _MOST_SLOTS else 0
    last = min(slots, first + _MOST_SLOTS)
    for slot in range(first, last):
        s.kin[count] = slot
        count += s.charges[slot].kind == kind
    if slots > _MOST_SLOTS:
        for at in range(s.tallies[MOVE_MARK].saved, s.tally.saved):
            slot = s.saved[at].index
            s.kin[count] = slot
            count += s.charges[slot].kind == kind and not first <= slot < last
    s.desk.kin = count
    for at in range(count):
        if s.charges[s.kin[at]].stale:
            survey(s, s.charges[s.kin[at]])


@inner
def shortlist(s: Search, choices: int) -> None:
    """List in `options` the kin that the move has dealt with, and then those that have room for one of the choices."""
    lightest = NEVER
    for at in range(choices):
        line = s.lines[s.choices[at].line]
        lightest = min(lightest, line.grams * (max(1, s.waiting[line.index]) if s.desk.local else 1))
    count = dealt = 0
    for at in range(s.desk.kin):
        charge = s.charges[s.kin[at]]
        if charge.dealt == s.desk.stamp:
            s.options[count], s.options[dealt] = s.options[dealt], charge.index
            count, dealt = count + 1, dealt + 1
        elif charge.room - charge.grams >= lightest:
            s.options[count] = charge.index
            count += 1
    s.desk.options = count
