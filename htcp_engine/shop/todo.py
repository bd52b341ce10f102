"""What needs the planner now. A shop that only prints sheets for one furnace is never warned about results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Literal, get_args

from htcp_engine.model.charge import Charge
from htcp_engine.model.project import Project
from htcp_engine.model.units import count, some_of, when
from htcp_engine.rules.routes import Arrival
from htcp_engine.rules.spec import Spec
from htcp_engine.shop.breakdown import breakdown_of
from htcp_engine.shop.cautions import cautions, summary
from htcp_engine.shop.delays import gaps_in_danger, held_up, only_waits
from htcp_engine.shop.life import GRACE, SPOILING, own_spoiling
from htcp_engine.shop.planning import next_start
from htcp_engine.shop.revisions import needs_reprint
from htcp_engine.shop.standing import Standing, standing
from htcp_engine.shop.verdict import pairs_of

Severity = Literal["alarm", "warning", "hint"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)

_NEAR = timedelta(hours=4)
_RECENT_RECORDS = 20
_MOST_NUMBERS = 20  # whoever fetches paper from the floor needs each of them
_MORNING = time(6)


@dataclass(frozen=True)
class Todo:
    severity: Severity
    text: str
    command: str = ""  # the name of the command that deals with it
    keys: tuple[int, ...] = ()  # the charges to select first
    button: str = ""  # where the command's own name would not fit the text
    lines: tuple[str, ...] = ()  # those to show in the order table, in place of a command


def things_to_do(project: Project, now: datetime) -> list[Todo]:
    """The most urgent first."""
    state = standing(project)
    checks = (
        _furnaces_down,
        _unsound_releases,
        _waiting,
        _reprints,
        _broken_rules,
        _results_due,
        _given_back,
        _stale_plan,
    )
    found = list(_deadlines(state, now))
    told = {todo.keys for todo in found if todo.severity == "alarm"}
    for check in checks:
        found += (todo for todo in check(state, now) if check is not _broken_rules or todo.keys not in told)
    return sorted(found, key=lambda todo: SEVERITIES.index(todo.severity))


def lines_to_check(project: Project) -> Iterator[Todo]:
    """Cautions for lines in charges that have yet to go in. The order table has those of all lines."""
    planned = {part.id for charge in project.charges if charge.state != "running" for part in charge.pieces}
    if found := [caution for caution in cautions(standing(project)) if caution.line in planned]:
        yield Todo("warning", summary(found), lines=tuple(dict.fromkeys(caution.line for caution in found)))


def of_the_day(charge: Charge, day: date) -> bool:
    """Whether its sheet goes out with that day's. The night shift needs its own before the planner is back."""
    begin = datetime.combine(day, _MORNING if charge.printed else time())
    return begin <= charge.loaded < datetime.combine(day + timedelta(days=1), _MORNING)


def next_step(project: Project, now: datetime) -> Todo:
    """For a project that has a plan, when nothing is amiss."""
    on_floor = [charge for charge in project.charges if charge.on_floor]
    if not on_floor and not project.history:
        return Todo("hint", "Drag castings between charges as you see fit, then print the load sheets.", "print")
    if today := [c for c in project.charges if not c.on_floor and of_the_day(c, now.date())]:
        text = f"{count(len(today), 'charge')} for today {_have(today)} no load sheet yet."
        return Todo("hint", text, "print", _keys(today))
    unprinted = [c for c in on_floor if c.state == "released" and not c.printed and c.end > now]
    if unprinted and not project.settings.shop.sheets_folder:
        return Todo("hint", f"{_named(unprinted)} {_have(unprinted)} not been printed here.", "print", _keys(unprinted))
    if coming := min((c for c in on_floor if c.end > now), key=lambda charge: charge.end, default=None):
        text = f"Nothing needs you now. Charge {coming.number} comes out of {coming.furnace} {when(coming.end)}."
        return Todo("hint", text)
    if draft := next((charge for charge in project.charges if not charge.on_floor), None):
        return Todo("hint", f"The next charge goes in {when(draft.loaded)}. Print its sheet by then.", "print")
    return Todo("hint", "Every planned charge has had its time. Import new orders, or plan those that wait.", "plan")


def void_sheets(before: Project, after: Project) -> Todo | None:
    """Printed charges that an edit, undo or a backup has taken off the floor."""
    standing_numbers = {charge.number for charge in after.charges}
    gone = [charge for charge in before.charges if charge.printed and charge.number not in standing_numbers]
    if gone and before.id == after.id:
        recorded = {record.charge.number for record in after.history}
        if void := [charge for charge in gone if charge.number not in recorded]:
            text = f"{_named(void)} {_have(void)} been withdrawn. Take the paper back from the floor."
            return Todo("alarm", text, button="OK")
    return None


def _deadlines(state: Standing, now: datetime) -> Iterator[Todo]:
    """Of pieces that are hardened, or are being hardened, and must be tempered in time. One for each charge."""
    charges, found = state.project.charges, []
    started = {part.id for charge in charges if charge.on_floor for part in charge.pieces}
    for before, spec in state.evaluator.followers.items():
        if spec.gap_max is None or not (before in started or spec.line.id in state.problem.through):
            continue
        for arrival, visit, _ in pairs_of(state.evaluator, state.report, spec):
            if arrival and (arrival.charge is None or charges[arrival.charge].on_floor):
                taker = charges[visit.charge] if visit else None
                if todo := _deadline(spec, arrival, arrival.end + spec.gap_max, taker, now):
                    found.append((arrival.end + spec.gap_max, todo))
    earliest: dict[tuple[str, tuple[int, ...]], Todo] = {}
    for _, todo in sorted(found, key=lambda entry: entry[0]):
        earliest.setdefault((todo.command, todo.keys), todo)
    yield from earliest.values()


def _deadline(spec: Spec, arrival: Arrival, by: datetime, taker: Charge | None, now: datetime) -> Todo | None:
    step = f"{spec.line.id} ({spec.line.treatment})" if spec.line.treatment else spec.line.id
    must = f"{step} had to start by {when(by)}" if by < now else f"{step} must start by {when(by)}"
    if taker is None:
        return None if spec.line.on_hold and by < now else Todo("alarm", f"{must}, and is in no charge.", "plan_again")
    late, keys = taker.start > by, (taker.key,)
    if not taker.on_floor:
        if taker.loaded + GRACE < now or (late and by > now + _NEAR):
            return Todo("alarm", f"{must}, but is planned for {when(taker.start)}.", "plan_again", keys)
        if late:
            text = f"{must}, but starts {when(taker.start)}. Release it now, and check the pieces for cracks."
            return Todo("alarm", text, "release", keys)
        if by <= now + _NEAR:
            severity: Severity = "alarm" if by < now + GRACE else "warning"
            return Todo(severity, f"{must}, and its charge is not released.", "release", keys)
    elif late and taker.end > now:
        text = f"{must}, but charge {taker.number} {'starts' if taker.start > now else 'started'} {when(taker.start)}."
        return Todo("alarm", f"{text} Check the pieces for cracks.", "", keys)
    # Where the step before has no results either, the planner is behind with the records, not the shop with the work.
    elif taker.state == "released" and arrival.charge is None and by <= now + GRACE and taker.loaded <= now < taker.end:
        return Todo("alarm" if by < now else "warning", f"{must}. Has charge {taker.number} gone in?", "start", keys)
    return None


def _furnaces_down(state: Standing, now: datetime) -> Iterator[Todo]:
    hit = [state.project.charges[b.charge or 0] for b in state.report.breaches if b.kind == "downtime"]
    for furnace in state.project.settings.furnaces:
        caught = [charge for charge in hit if charge.furnace == furnace.name and charge.end > now]
        if running := next((charge for charge in caught if charge.state == "running"), None):
            text = f"{furnace.name} is down, with charge {running.number} in it. Abort it, or record its results."
            yield Todo("alarm", text, "abort", (running.key,))
        elif caught:
            text = f"{furnace.name} is down, with {count(len(caught), 'charge')} planned on it."
            yield Todo("alarm", text, "plan_again", _keys(caught))
        elif (stop := breakdown_of(furnace, now)) and stop.end is None:
            text = f"{furnace.name} is down from {when(stop.begin)} until further notice."
            yield Todo("hint", text, "furnace_down", button="Back in use…")


def _unsound_releases(state: Standing, now: datetime) -> Iterator[Todo]:
    for position, charge in enumerate(state.project.charges):
        if charge.state != "released" or charge.end <= now:
            continue
        breaches = (breach for breach in state.report.breaches_of(position) if not only_waits(state, breach))
        if spoiling := own_spoiling(breaches):
            text = f"Charge {charge.number} is released, but breaks a rule. {spoiling.text}"
            yield Todo("alarm", text, "withdraw", (charge.key,))


def _waiting(state: Standing, now: datetime) -> Iterator[Todo]:
    """Some minutes' wait is the way of a shop, and needs no new paper, unless it costs a temper its maximum gap."""
    charges, moved = state.project.charges, held_up(state.project)
    ahead = [charge for charge in charges if charge.key in moved and moved[charge.key].loaded + GRACE > now]
    if not ahead:
        return
    if endangered := next(gaps_in_danger(state.project), None):
        yield Todo("alarm", endangered[1], "plan_again", (endangered[0],))
    elif late := [charge for charge in ahead if moved[charge.key].loaded > charge.loaded + GRACE]:
        text = f"{_named(late)} can't go in as released, and must wait for the charge before."
        yield Todo("warning", text, "postpone")


def _reprints(state: Standing, now: datetime) -> Iterator[Todo]:
    live = [c for c in state.project.charges if c.on_floor and (c.end > now or c.state == "running")]
    if changed := [charge for charge in live if needs_reprint(charge)]:
        text = f"{_named(changed)} {_have(changed)} changed since printing. Print again, and take the old paper back."
        yield Todo("alarm", text, "print", _keys(changed), "Print again…")
    # The operators may have printed it themselves.
    if changed := [c for c in live if c.state == "released" and c.revision > 1 and not c.printed]:
        text = (
            f"{_named(changed)} {_have(changed)} changed since release. Any sheet on the floor must be printed again."
        )
        yield Todo("warning", text, "print", _keys(changed), "Print again…")


def _broken_rules(state: Standing, now: datetime) -> Iterator[Todo]:
    """In the part of the plan that can still change. The first that would spoil castings speaks for all."""
    charges = state.project.charges
    broken = [
        (breach.charge, breach)
        for breach in state.report.breaches
        if breach.charge is not None and not charges[breach.charge].on_floor and breach.kind != "downtime"
    ]
    # A slip in a row makes its charges look wrong until it is mended, and planning again would not mend it.
    faulty = {state.project.rows[position].id for position in state.book.faults} - state.book.lines.keys()
    broken = [(place, b) for place, b in broken if faulty.isdisjoint(part.id for part in charges[place].pieces)]
    light = [(position, breach) for position, breach in broken if breach.kind == "light"]
    if light:
        position, breach = light[0]
        who = f"{state.name(position)} and {len(light) - 1:,} more are" if light[1:] else f"{state.name(position)} is"
        yield Todo("warning", f"{who} light. {breach.text}", "top_up", (charges[position].key,))
    if broken := [entry for entry in broken if entry[1].kind != "light"]:
        position, breach = max(broken, key=lambda entry: entry[1].kind in SPOILING or entry[1].kind == "too_late")
        others = len({position for position, _ in broken}) - 1
        who = (
            f"{state.name(position)} and {others:,} more break rules"
            if others
            else f"{state.name(position)} breaks a rule"
        )
        yield Todo("alarm", f"{who}. {breach.text}", "plan_again", (charges[position].key,))


def _results_due(state: Standing, now: datetime) -> Iterator[Todo]:
    project = state.project
    over = sorted((c for c in project.charges if c.on_floor and c.end <= now), key=lambda charge: charge.end)
    if over and _keeps_records(project):
        more = f" So should {len(over) - 1:,} more." if len(over) > 1 else ""
        text = f"Charge {over[0].number} should have come out {when(over[0].end)}.{more}"
        yield Todo("warning", text, "results", (over[0].key,))
        if len(over) == 1:
            return
    elif len(project.settings.furnaces) == 1:
        over = [charge for charge in over if charge.end.date() < now.date()]
    if over:
        text = f"{_named(over)} should be out by now. If all went as planned, one click clears the board."
        yield Todo("hint", text, "done", _keys(over), "All as planned")


def _keeps_records(project: Project) -> bool:
    """Whether the planner records more than that charges are done."""
    recent = project.history[-_RECENT_RECORDS:]
    return any(c.state == "running" for c in project.charges) or not all(record.as_planned for record in recent)


def _given_back(state: Standing, now: datetime) -> Iterator[Todo]:
    """Pieces that were aborted, left out or failed since the plan was made."""
    project = state.project
    for record in reversed(project.history[-_RECENT_RECORDS:]):
        names = [name for outcome in record.outcomes for name in outcome.again_as]
        names += (outcome.id for outcome in record.outcomes if outcome.settled < outcome.planned)
        if project.start < record.charge.end <= now and any(name in state.report.waiting for name in names):
            text = f"Pieces from charge {record.charge.number} wait again. Plan again to find them a place."
            yield Todo("warning", text, "plan_again")
            return


def _stale_plan(state: Standing, now: datetime) -> Iterator[Todo]:
    project = state.project
    start = next_start(project, now)
    missed = next((c for c in project.charges if not c.on_floor and c.loaded + GRACE < start), None)
    if missed and _keeps_records(project):
        text = f"The plan is out of date: a charge that was to go in {when(missed.loaded)} was never released."
        yield Todo("warning", text, "plan_again")
    elif missed and missed.loaded.date() < start.date():
        yield Todo("hint", f"This plan was made for {when(project.start)}. Plan again for today.", "plan_again")


def _named(charges: Sequence[Charge]) -> str:
    return f"Charge{'s' * (len(charges) > 1)} {some_of([str(charge.number) for charge in charges], _MOST_NUMBERS)}"


def _have(charges: Sequence[Charge]) -> str:
    return "has" if len(charges) == 1 else "have"


def _keys(charges: Sequence[Charge]) -> tuple[int, ...]:
    return tuple(charge.key for charge in charges)
