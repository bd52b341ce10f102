"""What needs the planner now. A shop that only prints sheets for one furnace is never warned about results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

from htcp_engine.model.charge import Charge
from htcp_engine.model.project import Project
from htcp_engine.project.execution.breakdown import breakdown_of
from htcp_engine.project.execution.delays import gaps_in_danger, held_up, only_waits
from htcp_engine.project.execution.lifecycle import GRACE, SPOILING, own_spoiling
from htcp_engine.project.execution.surveys import survey_warnings
from htcp_engine.project.orders.cautions import cautions, summary
from htcp_engine.project.reports.deadlines import deadlines
from htcp_engine.project.reports.operator_reports import open_reports
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.project.state.revisions import needs_reprint
from htcp_engine.project.state.start import next_start
from htcp_engine.text.message import SEVERITIES, Message, Severity, message, plural

_RECENT_RECORDS = 20
_MORNING = time(6)
_PRINT_AGAIN = message("button.print_again", "Print again…")


@dataclass(frozen=True)
class Todo:
    message: Message
    command: str = ""  # the name of the command that deals with it
    keys: tuple[int, ...] = ()  # the charges to select first
    button: Message | None = None  # where the command's own name would not fit the text
    lines: tuple[str, ...] = ()  # those to show in the order table, in place of a command

    @property
    def severity(self) -> Severity:
        return self.message.severity

    @property
    def text(self) -> str:
        return self.message.text


def things_to_do(project: Project, now: datetime) -> list[Todo]:
    """The most urgent first."""
    state = state_of(project)
    checks = (
        _furnaces_down,
        _unsound_releases,
        _waiting,
        _reprints,
        _broken_rules,
        _results_due,
        _given_back,
        _new_orders,
        _stale_plan,
    )
    found = [Todo(*deadline) for deadline in deadlines(state, now)]
    told = {todo.keys for todo in found if todo.severity == "alarm"}
    found += (Todo(said, "operator_reports") for said in open_reports(project))
    for check in checks:
        found += (todo for todo in check(state, now) if check is not _broken_rules or todo.keys not in told)
    return sorted(found, key=lambda todo: SEVERITIES.index(todo.severity))


def lines_to_check(project: Project) -> Iterator[Todo]:
    """Cautions for lines in charges that have yet to go in. The order table has those of all lines."""
    planned = {part.id for charge in project.charges if charge.state != "running" for part in charge.pieces}
    if found := [caution for caution in cautions(state_of(project)) if caution.line in planned]:
        yield Todo(summary(found), lines=tuple(dict.fromkeys(caution.line for caution in found)))


def surveys_due(project: Project, now: datetime) -> list[Todo]:
    """Like cautions, these may stand for weeks."""
    return [Todo(said, "furnaces") for said in survey_warnings(project.settings, now.date())]


def of_the_day(charge: Charge, day: date) -> bool:
    """Whether its sheet goes out with that day's. The night shift needs its own before the planner is back."""
    begin = datetime.combine(day, _MORNING if charge.printed else time())
    return begin <= charge.loaded < datetime.combine(day + timedelta(days=1), _MORNING)


def next_step(project: Project, now: datetime) -> Todo:
    """For a project that has a plan, when nothing is amiss."""
    on_floor = [charge for charge in project.charges if charge.on_floor]
    if not on_floor and not project.history:
        said = message("todo.drag", "Drag castings between charges as you see fit, then print the load sheets.", "hint")
        return Todo(said, "print")
    if today := [c for c in project.charges if not c.on_floor and of_the_day(c, now.date())]:
        said = plural(
            "todo.no_sheet",
            "{count:,} charge for today has no load sheet yet.",
            "{count:,} charges for today have no load sheet yet.",
            len(today),
            "hint",
        )
        return Todo(said, "print", _keys(today))
    unprinted = [c for c in on_floor if c.state == "released" and not c.printed and c.end > now]
    if unprinted and not project.settings.shop.sheets_folder:
        said = plural(
            "todo.unprinted",
            "Charge {numbers:numbers} has not been printed here.",
            "Charges {numbers:numbers} have not been printed here.",
            severity="hint",
            **_numbered(unprinted),
        )
        return Todo(said, "print", _keys(unprinted))
    if coming := min((c for c in on_floor if c.end > now), key=lambda charge: charge.end, default=None):
        said = message(
            "todo.next_out",
            "Charge {number} is the next to come out: {furnace}, {end:when}.",
            "hint",
            number=coming.number,
            furnace=coming.furnace,
            end=coming.end,
        )
        return Todo(said)
    if draft := next((charge for charge in project.charges if not charge.on_floor), None):
        said = message(
            "todo.next", "The next charge goes in {at:when}. Print its sheet by then.", "hint", at=draft.loaded
        )
        return Todo(said, "print")
    said = message(
        "todo.all_past", "Every planned charge has had its time. Import new orders, or plan those that wait.", "hint"
    )
    return Todo(said, "plan")


def void_sheets(before: Project, after: Project) -> Todo | None:
    """Printed charges that an edit, undo or a backup has taken off the floor."""
    standing_numbers = {charge.number for charge in after.charges}
    gone = [charge for charge in before.charges if charge.printed and charge.number not in standing_numbers]
    if gone and before.id == after.id:
        recorded = {record.charge.number for record in after.history}
        if void := [charge for charge in gone if charge.number not in recorded]:
            said = plural(
                "todo.void",
                "Charge {numbers:numbers} has been withdrawn. Take the paper back from the floor.",
                "Charges {numbers:numbers} have been withdrawn. Take the paper back from the floor.",
                severity="alarm",
                **_numbered(void),
            )
            return Todo(said, button=message("button.ok", "OK"))
    return None


def _furnaces_down(state: ProjectState, now: datetime) -> Iterator[Todo]:
    hit = [state.project.charges[b.charge or 0] for b in state.report.breaches if b.kind == "downtime"]
    for furnace in state.project.settings.furnaces:
        caught = [charge for charge in hit if charge.furnace == furnace.name and charge.end > now]
        if running := next((charge for charge in caught if charge.state == "running"), None):
            said = message(
                "todo.down_running",
                "{furnace} is down, with charge {number} in it. Abort it, or record its results.",
                "alarm",
                furnace=furnace.name,
                number=running.number,
            )
            yield Todo(said, "abort", (running.key,))
        elif caught:
            said = plural(
                "todo.down_planned",
                "{furnace} is down, with {count:,} charge planned on it.",
                "{furnace} is down, with {count:,} charges planned on it.",
                len(caught),
                "alarm",
                furnace=furnace.name,
            )
            yield Todo(said, "plan_again", _keys(caught))
        elif (stop := breakdown_of(furnace, now)) and stop.end is None:
            said = message(
                "todo.down",
                "{furnace} is down from {begin:when} until further notice.",
                "hint",
                furnace=furnace.name,
                begin=stop.begin,
            )
            yield Todo(said, "furnace_down", button=message("button.back_in_use", "Back in use…"))


def _unsound_releases(state: ProjectState, now: datetime) -> Iterator[Todo]:
    for position, charge in enumerate(state.project.charges):
        if charge.state != "released" or charge.end <= now:
            continue
        breaches = (breach for breach in state.report.breaches_of(position) if not only_waits(state, breach))
        if spoiling := own_spoiling(breaches):
            said = message(
                "todo.unsound", "Charge {number} is released, but breaks a rule.", "alarm", number=charge.number
            )
            yield Todo(said.then(spoiling.message), "withdraw", (charge.key,))


def _waiting(state: ProjectState, now: datetime) -> Iterator[Todo]:
    """Some minutes' wait is the way of a shop, and needs no new paper, unless it costs a temper its maximum gap."""
    charges, moved = state.project.charges, held_up(state.project)
    ahead = [charge for charge in charges if charge.key in moved and moved[charge.key].loaded + GRACE > now]
    if not ahead:
        return
    if endangered := next(gaps_in_danger(state.project), None):
        yield Todo(endangered[1], "plan_again", (endangered[0],))
    elif late := [charge for charge in ahead if moved[charge.key].loaded > charge.loaded + GRACE]:
        said = plural(
            "todo.held_up",
            "Charge {numbers:numbers} can't go in as released, and must wait for the charge before.",
            "Charges {numbers:numbers} can't go in as released, and must wait for the charge before.",
            severity="warning",
            **_numbered(late),
        )
        yield Todo(said, "postpone")


def _reprints(state: ProjectState, now: datetime) -> Iterator[Todo]:
    live = [c for c in state.project.charges if c.on_floor and (c.end > now or c.state == "running")]
    if changed := [charge for charge in live if needs_reprint(charge)]:
        said = plural(
            "todo.reprint",
            "Charge {numbers:numbers} has changed since printing. Print again, and take the old paper back.",
            "Charges {numbers:numbers} have changed since printing. Print again, and take the old paper back.",
            severity="alarm",
            **_numbered(changed),
        )
        yield Todo(said, "print", _keys(changed), _PRINT_AGAIN)
    # The operators may have printed it themselves.
    if changed := [c for c in live if c.state == "released" and c.revision > 1 and not c.printed]:
        said = plural(
            "todo.revised",
            "Charge {numbers:numbers} has changed since release. Any sheet on the floor must be printed again.",
            "Charges {numbers:numbers} have changed since release. Any sheet on the floor must be printed again.",
            severity="warning",
            **_numbered(changed),
        )
        yield Todo(said, "print", _keys(changed), _PRINT_AGAIN)


def _broken_rules(state: ProjectState, now: datetime) -> Iterator[Todo]:
    """In the part of the plan that can still change. The first that would spoil castings speaks for all."""
    charges = state.project.charges
    broken = [
        (breach.charge, breach)
        for breach in state.report.breaches
        if breach.charge is not None and not charges[breach.charge].on_floor and breach.kind != "downtime"
    ]
    # A slip in a row makes its charges look wrong until it is mended, and planning again would not mend it.
    faulty = state.faulty_ids
    broken = [(place, b) for place, b in broken if faulty.isdisjoint(part.id for part in charges[place].pieces)]
    if tanks := [entry for entry in broken if entry[1].message.id == "light.tank"]:
        position, breach = tanks[0]  # no topping up can mend it
        said = message("todo.tank", "{charge} can't reach the minimum load.", charge=state.name(position))
        yield Todo(said.then(breach.message), "furnaces", (charges[position].key,))
    if light := [entry for entry in broken if entry[1].message.id == "light"]:
        position, breach = light[0]
        said = message("todo.light", "{charge} is light.", charge=state.name(position))
        if others := len(light) - 1:
            said = plural(
                "todo.more_light",
                "{charge} and {count:,} more are light.",
                "{charge} and {count:,} more are light.",
                others,
                charge=state.name(position),
            )
        yield Todo(said.then(breach.message), "top_up", (charges[position].key,))
    if broken := [entry for entry in broken if entry[1].kind != "light"]:
        position, breach = max(broken, key=lambda entry: entry[1].kind in SPOILING or entry[1].kind == "too_late")
        said = message("todo.broken", "{charge} breaks a rule.", "alarm", charge=state.name(position))
        if others := len({position for position, _ in broken}) - 1:
            said = plural(
                "todo.more_broken",
                "{charge} and {count:,} more break rules.",
                "{charge} and {count:,} more break rules.",
                others,
                "alarm",
                charge=state.name(position),
            )
        yield Todo(said.then(breach.message), "plan_again", (charges[position].key,))


def _results_due(state: ProjectState, now: datetime) -> Iterator[Todo]:
    project = state.project
    over = sorted((c for c in project.charges if c.on_floor and c.end <= now), key=lambda charge: charge.end)
    if over and _keeps_records(project):
        first, others = over[0], len(over) - 1
        said = message(
            "todo.out", "Charge {number} should have come out {end:when}.", number=first.number, end=first.end
        )
        more = plural("todo.more_out", "So should {count:,} more.", "So should {count:,} more.", others)
        yield Todo(said.then(more if others else None), "results", (first.key,))
        if len(over) == 1:
            return
    elif len(project.settings.furnaces) == 1:
        over = [charge for charge in over if charge.end.date() < now.date()]
    if over:
        said = plural(
            "todo.done",
            "Charge {numbers:numbers} should be out by now. If all went as planned, one click clears the board.",
            "Charges {numbers:numbers} should be out by now. If all went as planned, one click clears the board.",
            severity="hint",
            **_numbered(over),
        )
        yield Todo(said, "done", _keys(over), message("button.as_planned", "All as planned"))


def _keeps_records(project: Project) -> bool:
    """Whether the planner records more than that charges are done."""
    recent = project.history[-_RECENT_RECORDS:]
    return any(c.state == "running" for c in project.charges) or not all(record.as_planned for record in recent)


def _given_back(state: ProjectState, now: datetime) -> Iterator[Todo]:
    """Pieces that were aborted, left out or failed since the plan was made."""
    project = state.project
    for record in reversed(project.history[-_RECENT_RECORDS:]):
        names = [name for outcome in record.outcomes for name in outcome.again_as]
        names += (outcome.id for outcome in record.outcomes if outcome.settled < outcome.planned)
        if project.start < record.charge.end <= now and any(map(state.report.left, names)):
            said = message(
                "todo.given_back",
                "Pieces from charge {number} wait again. Plan again to find them a place.",
                number=record.charge.number,
            )
            yield Todo(said, "plan_again")
            return


def _new_orders(state: ProjectState, now: datetime) -> Iterator[Todo]:
    """Or today's sheets are printed from a plan that has never seen this morning's rush order."""
    report = state.report
    unplanned = (name for name in state.project.new_lines if report.left(name) and name not in report.visits)
    if state.project.charges and (count := sum(not report.specs[name].line.on_hold for name in set(unplanned))):
        said = plural(
            "todo.new_orders",
            "{count:,} new order is not in the plan yet.",
            "{count:,} new orders are not in the plan yet.",
            count,
            "hint",
        )
        yield Todo(said, "plan_again")


def _stale_plan(state: ProjectState, now: datetime) -> Iterator[Todo]:
    project = state.project
    start = next_start(project, now)
    missed = next((c for c in project.charges if not c.on_floor and c.loaded + GRACE < start), None)
    if missed and _keeps_records(project):
        said = message(
            "todo.stale",
            "The plan is out of date: a charge that was to go in {loaded:when} was never released.",
            loaded=missed.loaded,
        )
        yield Todo(said, "plan_again")
    elif missed and missed.loaded.date() < start.date():
        said = message(
            "todo.old", "This plan was made for {start:when}. Plan again for today.", "hint", start=project.start
        )
        yield Todo(said, "plan_again")


def _numbered(charges: Sequence[Charge]) -> dict[str, Any]:
    return {"count": len(charges), "numbers": tuple(sorted(charge.number or 0 for charge in charges))}


def _keys(charges: Sequence[Charge]) -> tuple[int, ...]:
    return tuple(charge.key for charge in charges)
