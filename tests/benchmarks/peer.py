"""The same model in OR-Tools CP-SAT, for books without a timetable. It prints a plan as `htcp plan --json` does.

    python -m tests.benchmarks.peer ORDERS.csv S.toml [--seconds N] [--threads N] [--from PLAN.json]

It needs `ortools`, which brings a HiGHS of its own: give it an environment apart, with HTCP installed beside it.
It has the variables of the article's programme, merged by set point and with equal charges in order. It may start from
a plan, as the hybrid starts from the IGA's, and the time to build the model is not counted.
"""

import argparse
import json
import sys
from collections import defaultdict
from itertools import product
from pathlib import Path

from ortools.sat.python import cp_model

from htcp_engine.cli.inputs import read_input
from htcp_engine.files.plan_json import plan_as_json, read_stale
from htcp_engine.model.charge import Pieces
from htcp_engine.model.settings import grams
from htcp_engine.project.planning.request import with_plan
from htcp_engine.project.state.project_state import state_of
from htcp_engine.rules.schedule import charge_at, first_slot, in_running_order
from htcp_engine.search.solve import Solution

MOST_VARIABLES = 1_000_000  # several gigabytes


class Peer:
    def __init__(self, evaluator, start):
        self.evaluator, self.model, self.cost, self.slots = evaluator, cp_model.CpModel(), [], []
        self._placed, self._hinted = defaultdict(list), defaultdict(list)
        for charge in start:
            self._hinted[evaluator.load_of(charge).contents[0][0].line.kind, charge.furnace, charge.set_point_c] += [
                charge
            ]
        settings = list(self._settings())
        if sum(len(specs) * copies for *_, specs, copies in settings) > MOST_VARIABLES:
            sys.exit("The model is too large.")
        for kind, furnace, point, specs, copies in settings:
            hints = self._hinted[kind, furnace.name, point]
            for copy in range(copies):
                used = self._add_slot(furnace, point, specs, hints[copy].pieces if copy < len(hints) else ())
                if copy:
                    self.model.add_implication(used, self.slots[-2][0])
        for name, spec in evaluator.specs.items():
            planned = cp_model.LinearExpr.sum(self._placed[name])
            self.model.add(planned <= spec.line.quantity)
            self.cost.append(spec.waiting_cost - spec.waiting_cost / spec.line.quantity * planned)
        if (asked := evaluator.settings.planning.charges) is not None:
            self.model.add(sum(used for used, *_ in self.slots) == asked)
        self.model.minimize(cp_model.LinearExpr.sum(self.cost))

    def _settings(self):
        """Each kind of line, furnace and set point, with the lines that suit it and the most charges they can fill."""
        kinds, settings = defaultdict(list), self.evaluator.settings
        for spec in self.evaluator.specs.values():
            kinds[spec.line.kind].append(spec)
        for (kind, specs), furnace in product(kinds.items(), settings.furnaces):
            for point in sorted({value for spec in specs for value in (spec.line.temperature_c, *spec.band(furnace))}):
                suiting = [spec for spec in specs if spec.band(furnace)[0] <= point <= spec.band(furnace)[1]]
                weight = sum(spec.grams * spec.line.quantity for spec in suiting)
                central = sum(spec.line.quantity for spec in suiting if gives(spec, furnace, point))
                copies = min(
                    weight // max(1, grams(furnace.min_load_kg)), central, settings.planning.charges or central
                )
                yield kind, furnace, point, suiting, copies

    def _add_slot(self, furnace, point, specs, hint):
        model, weights, room = self.model, self.evaluator.settings.cost, furnace.room_grams(specs[0].line.cooling)
        used, pieces, hinted = model.new_bool_var(""), {}, {part.id: part.quantity for part in hint}
        model.add_hint(used, bool(hint))
        for spec in specs:
            line, most = spec.line, min(spec.line.quantity, room // spec.grams)
            pieces[spec] = held = model.new_int_var(0, most, "")
            model.add(held <= most * used)
            model.add_hint(held, hinted.get(line.id, 0))
            self._placed[line.id].append(held)
            miss = weights.mismatch * line.mismatch_factor * (line.temperature_c - point) ** 2
            self.cost.append(miss / line.quantity * held)
        load = cp_model.LinearExpr.weighted_sum(list(pieces.values()), [spec.grams for spec in specs])
        model.add(load <= room * used)
        model.add(load >= grams(furnace.min_load_kg) * used)
        model.add(sum(held for spec, held in pieces.items() if gives(spec, furnace, point)) >= used)
        self.cost.append(weights.unused_per_tonne / 1e6 * (room * used - load))
        self.slots.append((used, furnace, pieces))
        return used

    def charges(self, solver):
        charges = []
        for used, furnace, pieces in self.slots:
            if solver.value(used):
                parts = (Pieces(spec.line.id, n) for spec, held in pieces.items() if (n := solver.value(held)))
                load = self.evaluator.load(furnace.name, tuple(parts))
                charges.append(charge_at(load, first_slot(self.evaluator, charges, load)))
        return in_running_order(charges)


def gives(spec, furnace, point):
    """Whether the line can give a charge this set point."""
    low, high = spec.band(furnace)
    return point in (spec.line.temperature_c, low, high)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("orders", type=Path)
    parser.add_argument("settings", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--from", dest="start", type=Path)
    asked = parser.parse_args()
    project = read_input(asked.orders, asked.settings, None)
    evaluator = state_of(project).evaluator
    weights = evaluator.settings.cost
    if evaluator.settings.planning.horizon_days or evaluator.followers or weights.per_kwh or weights.split:
        sys.exit("The peer has no timetable, routes, energy or cost of splitting.")
    start = read_stale(asked.start, evaluator)[0] if asked.start else ()
    peer, solver = Peer(evaluator, start), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = asked.seconds
    solver.parameters.num_workers, solver.parameters.random_seed = asked.threads, asked.seed
    found = solver.solve(peer.model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    plan = state_of(with_plan(project, project.start, peer.charges(solver) if found else start))
    if plan.report.breaches:
        sys.exit(f"The peer's model leaves out a rule that this book needs: {plan.report.breaches[0]}")
    messages = () if found else ("It found no plan, so this is the one that it started from.",)
    print(json.dumps(plan_as_json(Solution("cp-sat", asked.seed, solver.wall_time, plan.report, None, messages), plan)))


if __name__ == "__main__":
    main()
