"""Random weeks in a shop: whatever the planner does, no piece is lost or doubled, and nothing released moves."""

from collections import Counter
from datetime import UTC, datetime, timedelta
from pathlib import Path
from random import Random

import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.files.aims import weights_of
from htcp_engine.files.project_file import pack, unpack
from htcp_engine.model.clock import on_clock
from htcp_engine.model.line import cells_of
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Equipment
from htcp_engine.project.editing.moves import Mover, NewCharge, with_pins
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.execution import delays, lifecycle, results
from htcp_engine.project.execution.breakdown import breakdown_of, furnace_down, furnace_up
from htcp_engine.project.orders.merge import Export, merge_orders
from htcp_engine.project.planning.replan import plan_again
from htcp_engine.project.planning.request import new_project
from htcp_engine.project.reports.todo import next_step, things_to_do
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.revisions import carry_over
from htcp_engine.project.state.route import route_of
from tests.makers import START
from tests.records import corrected
from tests.week import check_pieces, keyed, on_floor, routes_orders, routes_shop

ACTIONS = {
    "plan": 5,
    "release": 7,
    "record": 7,
    "wait": 3,
    "start": 2,
    "overrun": 1,
    "postpone": 3,
    "print_sheets": 1,
    "withdraw": 1,
    "pin": 1,
    "move": 3,
    "correct": 2,
    "merge": 2,
    "breakdown": 1,
    "undo": 3,
    "redo": 1,
    "save": 1,
    "restore": 1,
}


class Week:
    """Edits as the window makes them. An action names in `may_change` the released charges that it is meant to."""

    def __init__(self, seed, start=START, zone=None, shop=None):
        self.seed, self.dice, self.now = seed, Random(seed), on_clock(start, zone)
        shop = shop or routes_shop()
        self.project = new_project(replace(shop, planning=replace(shop.planning, start=start, time_zone=zone)), start)
        self.undone, self.earlier, self.backups = [], [], []
        self.export, self.orders = [], 0
        self.numbers, self.sheets, self.may_change = set(), {}, set()
        self.made = Counter()
        self.merge(8)

    def step(self):
        name = self.dice.choices(list(ACTIONS), ACTIONS.values())[0]
        before, self.may_change = self.project, set()
        try:
            getattr(self, name)()
        except InputError:
            assert self.project is before
            return
        self.made[name] += self.project != before
        self.check(before)

    def check(self, before):
        project = self.project
        check_pieces(project)
        sheets = on_floor(project)
        for number, sheet in on_floor(before).items():
            assert number in self.may_change or sheets.get(number) == sheet
        numbers = [*sheets, *(record.charge.number for record in project.history)]
        assert len(set(numbers)) == len(numbers)
        assert len({charge.key for charge in project.charges}) == len(project.charges)
        for charge in project.charges:
            assert (charge.number is not None) == charge.on_floor
            if charge.on_floor:
                said = sheets[charge.number]
                said = (said[0], frozenset(said[1]), *said[2:])
                assert self.sheets.setdefault((charge.number, charge.revision), said) == said
        keys = {charge.key for charge in project.charges}
        assert all(keys >= set(todo.keys) for todo in (*things_to_do(project, self.now), next_step(project, self.now)))

    def edit(self, project):
        self.earlier.append(self.project)
        self.undone.clear()
        self.project = carry_over(project, self.project)

    def swap(self, source, target):
        if source:
            target.append(self.project)
            self.may_change = set(on_floor(self.project))
            self.project = carry_over(source.pop(), self.project)

    def undo(self):
        self.swap(self.earlier, self.undone)

    def redo(self):
        self.swap(self.undone, self.earlier)

    def save(self):
        self.backups.append(pack(self.project))
        assert carry_over(unpack(self.backups[-1], Path()), self.project) == self.project

    def restore(self):
        if self.backups:
            self.may_change = set(on_floor(self.project))
            self.edit(unpack(self.backups[-1], Path()))

    def wait(self):
        self.now += timedelta(hours=self.dice.choice([1, 3, 8, 20]))

    def one(self, *states):
        """Mostly the first in the plan, as in a real shop."""
        charges = [charge for charge in self.project.charges if charge.state in states]
        if not charges:
            raise InputError("There is none.")
        return charges[0] if self.dice.random() < 0.7 else self.dice.choice(charges)

    def merge(self, new=2):
        kept = {one.id.partition("/")[0] for one in self.export if self.dice.random() < 0.8}
        self.export = [one for one in self.export if one.id.partition("/")[0] in kept]
        self.export += routes_orders(self.seed, range(self.orders, self.orders + new), self.now)
        self.orders += new
        self.edit(merge_orders(self.project, Export([Row(cells_of(one)) for one in self.export]), self.now).project)

    def plan(self):
        method = self.dice.choice(["iga", "hybrid"])
        proposal = plan_again(self.project, self.now, method=method, iterations=10)
        if advised := [stuck.key for stuck in proposal.stuck if stuck.withdraw and self.dice.random() < 0.7]:
            self.withdrawing(advised)
            proposal = plan_again(self.project, self.now, withdrawn=advised, method=method, iterations=10)
        planned = proposal.project
        pins = [charge for charge in self.project.charges if charge.state == "pinned" and charge.key not in advised]
        # A pin keeps its load. It gives way only where its time has passed, or its furnace is not free then.
        report = state_of(replace(self.project, start=planned.start)).report
        kinds = ("busy", "too_hot", "equipment")
        blocked = any(breach.kind in kinds and report.charges[breach.charge] in pins for breach in report.breaches)
        blocked |= any(one.heat_kept for one in planned.settings.furnaces)  # it may have counted on a draft's heat
        for pin in pins:
            kept = keyed(planned, pin.key)
            assert kept == (replace(pin, loaded=kept.loaded, start=kept.start, end=kept.end) if blocked else pin)
        assert all(charge.loaded >= self.now for charge in planned.charges if not charge.fixed)
        for breach in state_of(planned).report.breaches:
            if breach.charge is None or not planned.charges[breach.charge].fixed:
                assert breach.kind in ("too_late", "must_follow", "light", "horizon"), breach
                assert any((breach.line or breach.text) in alarm.text for alarm in proposal.alarms), breach
        self.edit(planned)

    def release(self):
        keys = [self.one("draft", "pinned").key]
        keys += lifecycle.earlier_steps(self.project, keys)
        released = lifecycle.release(self.project, keys, overrule=True)
        numbers = {charge.number for charge in released.charges if charge.key in keys}
        assert len(numbers) == len(keys)
        assert not numbers & self.numbers
        self.numbers |= numbers
        self.edit(released)

    def withdrawing(self, keys):
        keys = {*keys, *lifecycle.later_steps(self.project, keys)}
        self.may_change = {charge.number for charge in self.project.charges if charge.key in keys}

    def withdraw(self):
        keys = [self.one("released").key]
        self.withdrawing(keys)
        self.edit(lifecycle.withdraw(self.project, keys))

    def print_sheets(self):
        self.project = lifecycle.mark_printed(self.project, [self.one("released").key])

    def pin(self):
        charge = self.one("draft", "pinned")
        self.edit(with_pins(self.project, [charge.key], not charge.fixed))

    def move(self):
        state, dice = state_of(self.project), self.dice
        places = [(name, pieces, None) for name, pieces in state.report.waiting.items()]
        places += [(part.id, part.quantity, c.key) for c in self.project.charges for part in c.pieces]
        targets = [None, *state.positions, *(NewCharge(name) for name in state.evaluator.furnaces)]
        mover = Mover(state, self.now)
        for name, pieces, source in dice.sample(places, min(len(places), 8)):
            verdict = mover.move([Pick(name, dice.randint(1, pieces), source)], dice.choice(targets))
            if verdict.allowed:
                self.may_change = {n for n in on_floor(self.project) if f"Charge {n}" in verdict.released}
                self.edit(verdict.made())
                return

    def start(self):
        charge = self.one("released")
        self.now = max(self.now, charge.loaded)
        self.edit(
            lifecycle.mark_started(
                self.project, charge.key, charge.loaded + timedelta(minutes=self.dice.randint(0, 90))
            )
        )

    def overrun(self):
        charge = self.one("released", "running")
        self.edit(lifecycle.overrun(self.project, charge.key, charge.end + timedelta(hours=self.dice.randint(1, 9))))

    def postpone(self):
        self.may_change = {charge.number for charge in delays.held_up(self.project).values()}
        self.edit(delays.postpone(self.project, self.now))

    def breakdown(self):
        furnace = self.dice.choice(self.project.settings.furnaces)
        change = furnace_up if breakdown_of(furnace, self.now) else furnace_down
        self.edit(change(self.project, furnace.name, self.now))

    def record(self):
        record = results.as_planned(self.project, self.one("released", "running").key)
        if self.dice.random() < 0.15:
            record = results.as_aborted(record)
        late = timedelta(hours=self.dice.choice([0, 0, 0, 1, 6]))
        record = self.with_mishaps(replace(record, charge=replace(record.charge, end=record.charge.end + late)))
        self.edit(results.record_results(self.project, record))
        self.may_change.add(record.charge.number)
        self.now = max(self.now, record.charge.end)

    def correct(self):
        if self.project.history:
            self.edit(corrected(self.project, self.with_mishaps(self.dice.choice(self.project.history[-3:]))))

    def with_mishaps(self, record):
        """Only the later steps of its lines may shrink for them."""
        outcomes, later, dice = [], set(), self.dice
        for outcome in record.outcomes:
            route = route_of(state_of(self.project), outcome.id)
            earlier = route[: route.index(outcome.id) + 1]
            if dice.random() < 0.35:
                loaded = max(0, outcome.planned + dice.choice([0, 0, 0, -1, 1]))
                retreat = dice.randint(0, min(2, loaded))
                scrapped = dice.randint(0, min(1, loaded - retreat))
                passed = 0 if record.aborted else loaded - retreat - scrapped
                outcome = replace(outcome, loaded=loaded, passed=passed, retreat=retreat, scrapped=scrapped)
                outcome = replace(outcome, again_from=dice.choice(earlier))
            later |= set(route) - set(earlier)
            outcomes.append(outcome)
        self.may_change = {c.number for c in self.project.charges if any(part.id in later for part in c.pieces)}
        return replace(record, outcomes=tuple(outcomes))


@pytest.mark.parametrize("seed", range(12))
def test_every_piece_is_accounted_for_and_nothing_released_moves(seed):
    week = Week(seed)
    for _ in range(120):
        week.step()
    assert all(week.made[name] for name in ("plan", "release", "record", "undo"))


@pytest.mark.parametrize("friday", [datetime(2027, 3, 26, 12), datetime(2027, 10, 29, 12)])
@pytest.mark.parametrize("seed", range(2))
def test_over_a_change_of_clocks_every_draft_runs_for_as_long_as_its_programme(seed, friday):
    week = Week(seed, friday, "Europe/Berlin")
    for _ in range(80):
        week.step()
        report = state_of(week.project).report
        for charge, load in zip(week.project.charges, report.loads, strict=True):
            ran = charge.end.astimezone(UTC) - charge.start.astimezone(UTC)
            assert charge.on_floor or ran == timedelta(minutes=load.minutes)


@pytest.mark.parametrize("seed", range(12))
def test_a_week_with_hot_furnaces_and_a_crane(seed):
    shop = routes_shop()
    furnaces = tuple(replace(one, idle_cooling_c_per_h=120, heat_kept=0.5) for one in shop.furnaces)
    crane = Equipment("Crane", tuple(one.name for one in furnaces), 1.5)
    week = Week(seed, shop=replace(shop, furnaces=furnaces, equipment=(crane,)))
    for _ in range(60):
        week.step()
    assert week.made["plan"]


@pytest.mark.parametrize("friday", [datetime(2027, 3, 26, 12), datetime(2027, 10, 29, 12)])
@pytest.mark.parametrize("seed", range(2))
def test_a_week_with_hearths_heat_round_figures_and_a_change_of_clocks(seed, friday):
    week, drawn = Week(seed, friday, "Europe/Berlin", real_shop()), {}
    for _ in range(60):
        week.step()
        for charge, load in zip(week.project.charges, state_of(week.project).report.loads, strict=True):
            if charge.on_floor:
                assert drawn.setdefault((charge.number, charge.revision), load.layout) == load.layout
    assert drawn


def real_shop():
    shop = routes_shop()
    hearth = {"hearth_mm": (2600, 1600, 1500), "clearance_mm": 50, "tiers": 2, "tier_max_kg": 1500}
    furnaces = tuple(replace(one, idle_cooling_c_per_h=120, heat_kept=0.5, **hearth) for one in shop.furnaces)
    crane = Equipment("Crane", tuple(one.name for one in furnaces), 1.5)
    planning = replace(shop.planning, hold_step_min=15, set_point_step_c=5, temper_gap_max_h=24, light_spare_days=1)
    return replace(shop, furnaces=furnaces, equipment=(crane,), planning=planning, cost=weights_of("balanced"))
