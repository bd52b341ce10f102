"""Turns a plan into a search, and the search's best plan back into charges."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from msgspec.structs import replace

from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.spec import MINUTE
from htcp_engine.rules.timetable import in_running_order
from htcp_engine.search.anneal import state
from htcp_engine.search.anneal.encode import Encoding
from htcp_engine.search.anneal.loop import take_up
from htcp_engine.search.anneal.state import NEVER, NONE, Search
from htcp_engine.search.jit.random import new_random
from htcp_engine.search.jit.records import records

_MOST_NEW_CHARGES = 30_000
_MOST_PICKED = 4
_MOST_IN_FOCUS = 32
_POLISH_JOURNAL = 200  # charges


class Layout:
    """Which charge stands in which slot of a search: the furnaces' heads, then the kept charges, then the drafts.

    With a price for `change`, the drafts are the plan to stay close to.
    """

    def __init__(
        self, evaluator: Evaluator, keep: Sequence[Charge], drafts: Sequence[Charge], change: float = 0
    ) -> None:
        self._encoding = encoding = Encoding(evaluator, keep)
        self._change = change
        self._keep = in_running_order(keep)
        self._drafts = in_running_order(drafts)
        self._first_draft = len(encoding.furnace_names) + len(keep)
        self.fixed_cost = encoding.fixed_cost  # what no move can change, which the search leaves out

    def is_settled(self) -> bool:
        """Whether the kept charges are the only plan there is."""
        lines, numbers = self._encoding.lines, self._encoding.line_numbers
        free = lines.quantity.copy()
        for part in (part for charge in self._keep for part in charge.pieces if part.id in numbers):
            free[numbers[part.id]] -= part.quantity
        return not (lines.usable & (free > 0)).any()

    def search(self) -> Search | None:
        """The plan ready for annealing, or None if its drafts break a rule."""
        encoding = self._encoding
        parts = [
            (encoding.line_numbers[part.id], slot, part.quantity)
            for slot, charge in enumerate((*self._keep, *self._drafts), len(encoding.furnace_names))
            for part in charge.pieces
            if part.id in encoding.line_numbers
        ]
        s = self._blank(len(parts), sorted(part for part in parts if self._change and part[1] >= self._first_draft))
        self._lay_out(s)
        best_parts: Any = s.best_parts[: len(parts)]  # type: ignore[index]
        best_parts.line, best_parts.charge, best_parts.pieces = np.array(parts, np.int64).reshape(-1, 3).T
        s.best.parts, s.best.missing = len(parts), NEVER
        return s if take_up(s) else None

    def best_plan(self, s: Search) -> tuple[Charge, ...]:
        """With the kept charges."""
        encoding, parts, rows = self._encoding, np.asarray(s.best_parts), np.asarray(s.best_charges)
        contents: dict[int, list[Pieces]] = {}
        for line, slot, pieces in sorted(parts[["line", "charge", "pieces"]][: s.best.parts].tolist()):
            contents.setdefault(slot, []).append(Pieces(encoding.specs[line].line.id, pieces))
        drafts = []
        columns = ["index", "furnace", "set_point", "loaded", "end", "minutes"]
        for slot, furnace, set_point, loaded, end, minutes in rows[columns][: s.best.charges].tolist():
            draft = Charge(
                furnace=encoding.furnace_names[furnace],
                pieces=tuple(contents[slot]),
                set_point_c=set_point,
                loaded=encoding.moment(loaded),
                start=encoding.moment(end - minutes),
                end=encoding.moment(end),
            )
            drafts.append(self._descendant(slot, draft))
        # A stable sort: charges that take no time keep their order on the furnace.
        return in_running_order([*self._keep, *drafts])

    def _descendant(self, slot: int, draft: Charge) -> Charge:
        """When planning again, a draft is the one that stood in its slot, and its lines keep their order."""
        if not self._change or slot >= self._first_draft + len(self._drafts):
            return draft
        old = self._drafts[slot - self._first_draft]
        order = {part.id: place for place, part in enumerate(old.pieces)}
        return replace(
            draft,
            pieces=tuple(sorted(draft.pieces, key=lambda part: order.get(part.id, len(order)))),
            key=old.key,
            typed=old.typed and old.set_point_c == draft.set_point_c,
            not_before=old.not_before if old.not_before and old.not_before <= draft.loaded else None,
        )

    def _blank(self, first_parts: int, homes: list[tuple[int, int, int]]) -> Search:
        encoding, settings = self._encoding, self._encoding.evaluator.settings
        lines, used = encoding.lines.copy(), self._first_draft + len(self._drafts)
        slots = used + self._spare_charges()
        parts = first_parts + 3 * len(lines) + 3 * slots
        home_lines, home_slots, home_pieces = np.array(homes, np.int64).reshape(-1, 3).T
        lines.homes_from = np.searchsorted(home_lines, lines.index, "left")
        lines.homes_until = np.searchsorted(home_lines, lines.index, "right")
        asked = settings.planning.charges
        shop = records(
            state.Shop,
            1,
            horizon=encoding.minute(encoding.evaluator.horizon),
            charges=NONE if asked is None else max(asked, len(self._keep) + len(self._drafts)),
            unused_per_gram=settings.cost.unused_per_tonne / 1e6,
            mismatch=settings.cost.mismatch,
            split=settings.cost.split,
            change=self._change,
            homes_until=used if self._change else 0,
            has_routes=lines.routed.any(),
        )
        tallies = records(state.Tally, 3, charges=len(self._keep) + len(self._drafts), slots=used, free_slot=NONE)
        desks = records(state.Desk, 1, free_part=NONE)
        return Search(
            shop=shop[0],
            furnaces=encoding.furnaces,
            stops=encoding.stops,
            until_shift=encoding.until_shift,
            since_shift=encoding.since_shift,
            kinds=encoding.kinds,
            changeovers=encoding.changeovers,
            room=encoding.room,
            furnace_programmes=encoding.furnace_programmes,
            fits=encoding.fits,
            through=encoding.through,
            homes=records(state.Part, len(homes), charge=home_slots, pieces=home_pieces),
            lines=lines,
            waiting=lines.quantity.copy(),
            waiting_lines=np.zeros(len(lines), np.int64),
            parts=records(state.Part, parts),
            first_part=np.full(slots, NONE, np.int64),
            charges=records(state.Charge, slots, index=range(slots), kind=NONE, home_furnace=NONE, typed=math.nan),
            tally=tallies[0],
            tallies=tallies,
            saved=records(state.Charge, 2 * slots + _POLISH_JOURNAL),
            shifts=records(state.Part, 6 * parts),
            desk=desks[0],
            desks=desks,
            edited=np.zeros(slots, np.int64),
            pending=np.zeros(len(lines), np.int64),
            unchecked=np.zeros(len(lines), np.int64),
            queue=np.zeros(slots, np.int64),
            retimed=np.zeros(slots, np.int64),
            focus=np.zeros(_MOST_IN_FOCUS, np.int64),
            options=np.zeros(slots + 1, np.int64),
            kin=np.zeros(slots + 1, np.int64),
            picked=np.zeros(_MOST_PICKED, np.int64),
            choices=records(state.Choice, len(lines)),
            arrivals=records(state.Batch, slots + len(encoding.through)),
            visits=records(state.Batch, slots),
            best=records(state.Record, 1)[0],
            best_charges=records(state.Charge, slots),
            best_parts=records(state.Part, parts),
            random=new_random(),
        )

    def _spare_charges(self) -> int:
        """More than a sensible plan has: one for each line, and enough for all pieces in the smallest furnace."""
        encoding, lines = self._encoding, self._encoding.lines
        asked = encoding.evaluator.settings.planning.charges
        if asked is not None:
            return 2 + min(asked, int(lines.quantity.sum()), _MOST_NEW_CHARGES)
        volumes = np.asarray(encoding.furnaces)["volume"]
        share = np.maximum(lines.grams[:, None] / encoding.room[lines.kind].clip(1), lines.volume[:, None] / volumes)
        loads = 2 * (share * encoding.fits).max(axis=1) @ lines.quantity
        return 2 + int(min(len(lines) + loads, _MOST_NEW_CHARGES))

    def _lay_out(self, s: Search) -> None:
        """Link each furnace's charges, as yet empty, at their times."""
        encoding, evaluator = self._encoding, self._encoding.evaluator
        furnaces = len(encoding.furnace_names)
        for number, shape in enumerate(evaluator.settings.furnaces):
            head = s.charges[number]
            head.furnace = head.next = head.previous = number
            head.pinned, head.family = True, encoding.family(shape.last_family)
        alone = evaluator.evaluate(self._keep) if self._keep else None
        slots = enumerate((*self._keep, *self._drafts), furnaces)
        for slot, charge in sorted(slots, key=lambda entry: (entry[1].loaded, entry[1].end)):
            row, head = s.charges[slot], s.charges[encoding.furnace_names.index(charge.furnace)]
            last = s.charges[head.previous]
            row.furnace, row.previous, row.next = head.index, last.index, head.index
            last.next = head.previous = slot
            row.loaded, row.end = encoding.minute(charge.loaded), encoding.minute(charge.end)
            row.minutes, row.frees = (charge.end - charge.start) // MINUTE, max(row.end, last.frees)
            if alone and slot < self._first_draft:
                load = evaluator.load_of(charge)
                row.pinned, row.family = True, encoding.family(load.family)
                row.excused = any(breach.kind in ("busy", "downtime") for breach in alone.breaches_of(slot - furnaces))
                row.excused |= row.loaded < encoding.changeovers[last.family, row.family].minutes
                self.fixed_cost += sum(evaluator.load_terms(load).values())
                self.fixed_cost += sum(evaluator.late_cost(spec, n, charge.end) for spec, n in load.contents)
            else:
                self._lay_draft(row, charge)

    def _lay_draft(self, row: state.Charge, charge: Charge) -> None:
        encoding = self._encoding
        row.kind = encoding.kind_numbers[encoding.evaluator.specs[charge.pieces[0].id].line.kind]
        row.family, row.room = encoding.kinds[row.kind].family, encoding.room[row.kind, row.furnace]
        if encoding.evaluator.followers:
            row.load_from, row.end_from = row.loaded, row.end
        if self._change:
            row.home_furnace, row.home_loaded = row.furnace, row.loaded
            row.not_before = max(0, encoding.minute(charge.not_before)) if charge.not_before else 0
            row.typed = charge.set_point_c if charge.typed else math.nan
