"""Encodes a plan as a `Search`, and decodes the search's incumbent into charges."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.rules.calendar import loading_for
from htcp_engine.rules.energy import run_money
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.placement import run_kwh
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.rules.settling import settle
from htcp_engine.rules.spec import MINUTE
from htcp_engine.search.anneal import state
from htcp_engine.search.anneal.hearth_encoding import laid_out
from htcp_engine.search.anneal.heat_encoding import HeatEncoding
from htcp_engine.search.anneal.loop import initialise
from htcp_engine.search.anneal.price_encoding import PriceEncoding
from htcp_engine.search.anneal.problem_encoding import ProblemEncoding
from htcp_engine.search.anneal.state import NEVER, NONE, Search
from htcp_engine.search.construct.repair import repair
from htcp_engine.search.jit.random import new_random
from htcp_engine.search.jit.records import records

_MOST_NEW_CHARGES = 30_000
_MOST_PICKED = 4
_MOST_IN_FOCUS = 32
_POLISH_JOURNAL = 200  # charges. One move saves each slot once at most; polishing goes on while another would fit


class PlanEncoding:
    """Which charge stands in which slot of a search: the furnaces' heads, then the kept charges, then the drafts.

    With a price for `change` it replans: the drafts are the original plan, which the search pays to depart from.
    """

    def __init__(
        self, evaluator: Evaluator, keep: Sequence[Charge], drafts: Sequence[Charge], change: float = 0
    ) -> None:
        self._problem = problem = ProblemEncoding(evaluator, keep)
        self._heat, self._change = HeatEncoding(problem), change
        if self._heat.matters and not change:
            drafts = _settled(evaluator, keep, drafts)
        self._prices = PriceEncoding(problem, (*keep, *drafts))
        self._keep = in_running_order(keep)
        self._drafts = in_running_order(drafts)
        self._first_draft = len(problem.furnace_names) + len(keep)
        self.fixed_cost = problem.fixed_cost  # what no move can change, which the search leaves out

    def is_settled(self) -> bool:
        """Whether the kept charges are the only plan there is."""
        lines, numbers = self._problem.lines, self._problem.line_numbers
        free = lines.quantity.copy()
        for part in (part for charge in self._keep for part in charge.pieces if part.id in numbers):
            free[numbers[part.id]] -= part.quantity
        return not (lines.usable & (free > 0)).any()

    def search(self) -> Search | None:
        """The plan ready for annealing, or None if its drafts break a rule."""
        problem = self._problem
        parts = [
            (problem.line_numbers[part.id], slot, part.quantity)
            for slot, charge in enumerate((*self._keep, *self._drafts), len(problem.furnace_names))
            for part in charge.pieces
            if part.id in problem.line_numbers
        ]
        s = self._blank(len(parts), sorted(part for part in parts if self._change and part[1] >= self._first_draft))
        self._link_charges(s)
        if self._heat.matters:
            self._heat.fill_charges(s, self._keep, self._drafts)
        s = self._with_first_layouts(s, parts if s.constants.has_hearths else [])
        best_parts: Any = s.best_parts[: len(parts)]  # type: ignore[index]
        best_parts.line, best_parts.charge, best_parts.pieces = np.array(parts, np.int64).reshape(-1, 3).T
        s.best.parts, s.best.missing = len(parts), NEVER
        if not initialise(s):
            return None
        charges: Any = s.charges
        charges.hearth_packed = charges.hearth
        return s

    def _with_first_layouts(self, s: Search, parts: list[tuple[int, int, int]]) -> Search:
        """These parts are known to fit their slots' hearths."""
        lines, slots, pieces = np.array(parts, np.int64).reshape(-1, 3).T
        charges: Any = s.charges
        charges.laid_furnace = charges.furnace
        charges.laid_from = np.searchsorted(slots, charges.index, "left")
        charges.laid_until = np.searchsorted(slots, charges.index, "right")
        return s._replace(laid=records(state.PartRow, len(parts), line=lines, pieces=pieces))

    def best_plan(self, s: Search) -> tuple[Charge, ...]:
        """With the kept charges."""
        problem, parts, rows = self._problem, np.asarray(s.best_parts), np.asarray(s.best_charges)
        contents: dict[int, list[Pieces]] = {}
        for line, slot, pieces in sorted(parts[["line", "charge", "pieces"]][: s.best.parts].tolist()):
            contents.setdefault(slot, []).append(Pieces(problem.specs[line].line.id, pieces))
        drafts = []
        columns = ["index", "furnace", "set_point", "loaded", "end", "minutes", "sooner", "timed"]
        for slot, furnace, set_point, loaded, end, minutes, sooner, timed in rows[columns][: s.best.charges].tolist():
            draft = Charge(
                furnace=problem.furnace_names[furnace],
                pieces=tuple(contents[slot]),
                set_point_c=set_point,
                loaded=problem.moment(loaded),
                start=problem.moment(end - minutes + sooner),
                end=problem.moment(end),
            )
            old = self._drafts[slot - self._first_draft] if slot < self._first_draft + len(self._drafts) else None
            if timed:
                draft = self._on_timer(draft)
            elif (
                old and old.timer and (old.furnace, old.loaded, old.start) == (draft.furnace, draft.loaded, draft.start)
            ):
                draft = replace(draft, timer=old.timer)
            drafts.append(laid_out(problem.evaluator, self._with_identity(slot, draft), old))
        # A stable sort: charges that take no time keep their order on the furnace.
        return in_running_order([*self._keep, *drafts])

    def _on_timer(self, draft: Charge) -> Charge:
        """Unless a shift or downtime, and not the timer, has decided its times."""
        evaluator = self._problem.evaluator
        waits = draft.loaded == loading_for(evaluator.furnaces[draft.furnace], draft.start, evaluator.horizon)
        return replace(draft, timer=draft.start) if waits else draft

    def _with_identity(self, slot: int, draft: Charge) -> Charge:
        """When replanning, a draft takes the key of the one that stood in its slot, and its lines keep their order."""
        if not self._change or slot >= self._first_draft + len(self._drafts):
            return draft
        old = self._drafts[slot - self._first_draft]
        order = {part.id: place for place, part in enumerate(old.pieces)}
        return replace(
            draft,
            pieces=tuple(sorted(draft.pieces, key=lambda part: order.get(part.id, len(order)))),
            key=old.key,
            filling=old.filling,
            typed=old.typed and old.set_point_c == draft.set_point_c,
            not_before=old.not_before if old.not_before and old.not_before <= draft.loaded else None,
        )

    def _hold_to_overdue(self, lines: Any, in_drafts: NDArray[np.int64]) -> None:
        """The date of an overdue line that is wholly planned has likely been promised, which the cost does not know.

        So the search pays for sending any of it back, as if it became late afresh and waited one more horizon.
        """
        problem, planned = self._problem, np.zeros(len(lines), np.int64)
        for part in (part for charge in (*self._keep, *self._drafts) for part in charge.pieces):
            if part.id in problem.line_numbers:
                planned[problem.line_numbers[part.id]] += part.quantity
        held = in_drafts[((lines.due <= 0) & (planned >= lines.quantity))[in_drafts]]
        each = (lines.late_once + lines.late_per_minute * problem.minute(problem.evaluator.horizon))[held]
        lines.left_due[held] += each * lines.quantity[held]
        lines.prize[held] += each

    def _blank(self, first_parts: int, originals: list[tuple[int, int, int]]) -> Search:
        """Kernels can't allocate, so every buffer gets its final size here. `test_buffers.py` checks the sizes."""
        problem, settings = self._problem, self._problem.evaluator.settings
        lines, used = problem.lines.copy(), self._first_draft + len(self._drafts)
        slots = used + self._spare_charges()
        # Estimates: `has_space` and `has_journal` stop a move before it runs out of parts or transfers.
        parts = first_parts + 3 * len(lines) + 3 * slots
        original_lines, original_slots, original_pieces = np.array(originals, np.int64).reshape(-1, 3).T
        lines.originals_from = np.searchsorted(original_lines, lines.index, "left")
        lines.originals_until = np.searchsorted(original_lines, lines.index, "right")
        if self._change:
            self._hold_to_overdue(lines, np.unique(original_lines))
        asked = settings.planning.charges
        constants = records(
            state.Constants,
            1,
            horizon=problem.minute(problem.evaluator.horizon),
            charges=NONE if asked is None else max(asked, len(self._keep) + len(self._drafts)),
            unused_per_gram=settings.cost.unused_per_tonne / 1e6,
            underload_per_gram=settings.cost.underload_per_tonne / 1e6,
            mismatch=settings.cost.mismatch,
            set_point_step=settings.planning.set_point_step_c or 0,
            split=settings.cost.split,
            change=self._change,
            originals_until=used if self._change else 0,
            has_hearths=any(furnace.hearth_mm for furnace in settings.furnaces),
            has_routes=lines.routed.any(),
            has_heat=self._heat.matters,
            longest_busy=self._heat.longest_busy,
            test_lot=settings.cost.test_lot,
            **self._prices.constants,
        )
        checkpoints = records(
            state.RunningTotals, 3, charges=len(self._keep) + len(self._drafts), slots=used, free_slot=NONE
        )
        contexts = records(state.MoveContext, 1, free_part=NONE)
        return Search(
            constants=constants[0],
            furnaces=problem.furnaces,
            downtimes=problem.downtimes,
            shift_weeks=problem.shift_weeks,
            until_shift=problem.until_shift,
            since_shift=problem.since_shift,
            kinds=problem.kinds,
            changeovers=problem.changeovers,
            room=problem.room,
            even_load=problem.even_load,
            furnace_programmes=problem.furnace_programmes,
            line_programmes=np.array(lines.programme),
            fits=problem.fits,
            through=problem.through,
            originals=records(state.PartRow, len(originals), charge=original_slots, pieces=original_pieces),
            lines=lines,
            waiting=lines.quantity.copy(),
            waiting_lines=np.zeros(len(lines), np.int64),
            parts=records(state.PartRow, parts),
            first_part=np.full(slots, NONE, np.int64),
            charges=records(
                state.ChargeRow, slots, index=range(slots), kind=NONE, original_furnace=NONE, typed=math.nan
            ),
            totals=checkpoints[0],
            checkpoints=checkpoints,
            saved=records(state.ChargeRow, 2 * slots + _POLISH_JOURNAL),
            transfers=records(state.PartRow, 6 * parts),
            context=contexts[0],
            contexts=contexts,
            edited=np.zeros(slots, np.int64),
            pending=np.zeros(len(lines), np.int64),
            unchecked=np.zeros(len(lines), np.int64),
            queue=np.zeros(slots, np.int64),
            retimed=np.zeros(slots, np.int64),
            focus=np.zeros(_MOST_IN_FOCUS, np.int64),
            candidates=np.zeros(slots + 1, np.int64),
            same_kind=np.zeros(slots + 1, np.int64),
            members=np.zeros(len(lines), np.int64),
            picked=np.zeros(_MOST_PICKED, np.int64),
            insertions=records(state.Insertion, len(lines)),
            arrivals=records(state.Batch, slots + len(problem.through)),
            loadings=records(state.Batch, slots),
            best=records(state.Incumbent, 1)[0],
            best_charges=records(state.ChargeRow, slots),
            best_parts=records(state.PartRow, parts),
            random=new_random(),
            **self._heat.arrays(slots),
            laid=records(state.PartRow, 0),
            **problem.hearths,
            **self._prices.arrays,
        )

    def _spare_charges(self) -> int:
        """More than a sensible plan has: one for each line, and enough for all pieces in the smallest furnace."""
        problem, lines = self._problem, self._problem.lines
        asked = problem.evaluator.settings.planning.charges
        if asked is not None:
            return 2 + min(asked, int(lines.quantity.sum()), _MOST_NEW_CHARGES)
        volumes = np.asarray(problem.furnaces)["volume"]
        share = np.maximum(lines.grams[:, None] / problem.room[lines.kind].clip(1), lines.volume[:, None] / volumes)
        if len(by_area := problem.hearths["hearth_shares"]):
            share = np.maximum(share, 2 * by_area)
        loads = 2 * (share * problem.fits).max(axis=1) @ lines.quantity
        return 2 + int(min(len(lines) + loads, _MOST_NEW_CHARGES))

    def _link_charges(self, s: Search) -> None:
        """Link each furnace's charges, as yet empty, at their times."""
        problem, evaluator = self._problem, self._problem.evaluator
        furnaces = len(problem.furnace_names)
        for number, furnace in enumerate(evaluator.settings.furnaces):
            head = s.charges[number]
            head.furnace = head.next = head.previous = number
            head.pinned, head.family = True, problem.family(furnace.last_family)
        alone = evaluator.evaluate(self._keep) if self._keep else None
        first = evaluator.evaluate(in_running_order((*self._keep, *self._drafts))) if alone and alone.breaches else None
        troubled = {id(first.charges[b.charge]) for b in first.breaches if b.charge is not None} if first else ()
        slots = enumerate((*self._keep, *self._drafts), furnaces)
        for slot, charge in sorted(slots, key=lambda entry: (entry[1].loaded, entry[1].end)):
            row, head = s.charges[slot], s.charges[problem.furnace_names.index(charge.furnace)]
            last = s.charges[head.previous]
            row.furnace, row.previous, row.next = head.index, last.index, head.index
            last.next = head.previous = slot
            row.loaded, row.end = problem.minute(charge.loaded), problem.minute(charge.end)
            row.minutes, row.free_at = (charge.end - charge.start) // MINUTE, max(row.end, last.free_at)
            if alone and slot < self._first_draft:
                load = evaluator.load_of(charge)
                row.pinned, row.family = True, problem.family(load.family)
                row.excused = any(breach.kind in ("busy", "downtime") for breach in alone.breaches_of(slot - furnaces))
                row.excused &= id(charge) in troubled  # else a draft of the first plan spares it the changeover
                row.excused |= row.loaded < problem.changeovers[last.family, row.family].minutes
                self.fixed_cost += sum(evaluator.load_terms(load).values())
                self.fixed_cost += evaluator.settings.cost.per_kwh * (run_kwh(load, charge) - load.kwh)
                self.fixed_cost += evaluator.settings.cost.per_money * (
                    run_money(load, charge, evaluator.settings) or 0
                )
                self.fixed_cost += sum(evaluator.late_cost(spec, n, charge.end) for spec, n in load.contents)
            else:
                self._fill_draft(row, charge)

    def _fill_draft(self, row: state.ChargeRow, charge: Charge) -> None:
        problem = self._problem
        row.kind = problem.kind_numbers[problem.evaluator.specs[charge.pieces[0].id].line.kind]
        row.family, row.room = problem.kinds[row.kind].family, problem.room[row.kind, row.furnace]
        row.timer = max(0, problem.minute(charge.timer)) if charge.timer else 0
        if problem.evaluator.followers:
            row.load_from, row.end_from = row.loaded, row.end
        if self._change:
            row.original_furnace, row.original_loaded = row.furnace, row.loaded
            row.not_before = max(0, problem.minute(charge.not_before)) if charge.not_before else 0
            row.typed = charge.set_point_c if charge.typed else math.nan


def _settled(evaluator: Evaluator, keep: Sequence[Charge], drafts: Sequence[Charge]) -> Sequence[Charge]:
    """The drafts as early as they can run, which is how the search times them.

    That may break a rule that they kept: a charge that ends sooner leaves less heat for the next.
    """
    settled = settle(evaluator, (*(replace(charge, state="pinned") for charge in keep), *drafts))
    return repair(evaluator, keep, [charge for charge in settled if not charge.fixed])
