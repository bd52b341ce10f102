"""What the heat-treatment record of some orders says. It names no order but these."""

import dataclasses
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from msgspec.structs import replace

from htcp_engine.model.columns import from_iso
from htcp_engine.model.line import Line
from htcp_engine.model.project import Project
from htcp_engine.model.record import Correction, Outcome, Record, heats_in
from htcp_engine.model.words import treatment_name
from htcp_engine.project.execution.inspection import bars_waived, lacks_bars
from htcp_engine.project.orders.added_steps import finished_pieces
from htcp_engine.project.reports.chart_findings import chart_notes
from htcp_engine.project.reports.history import HistoryEntry, entries_of, search_history
from htcp_engine.project.reports.record_changes import name_of, reason_for, values_of
from htcp_engine.project.reports.record_steps import Compared, comparison, furnace_text, step_deviations, step_facts
from htcp_engine.project.state.ledger import recorded_order
from htcp_engine.project.state.project_state import state_of
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import Units, as_people_count, listed, sentences

_SHORTEST_NAME = 3  # a shorter one would be found in any text


class Scope(NamedTuple):
    title: str
    entries: Sequence[HistoryEntry]
    heat: str = ""  # its orders that have had no treatment yet are listed too


@dataclass(frozen=True)
class Step:
    entry: HistoryEntry
    title: str
    facts: list[str]
    rows: list[Compared]
    chart_notes: list[str]
    deviations: list[str]
    notes: list[str]
    corrections: list[str]


@dataclass(frozen=True)
class OrderRecord:
    order: str
    customer: str
    customer_order: str
    part: str
    grade: str
    heat: str
    piece: str
    state: str
    complete: bool = False
    steps: Sequence[Step] = ()
    taken_back: Sequence[str] = ()


def of_order(history: tuple[Record, ...], order: str) -> Scope:
    return Scope(tr("Order {order}", order=order), entries_of(history, order))


def of_heat(history: tuple[Record, ...], heat: str) -> Scope:
    orders = {entry.outcome.order: None for entry in search_history(history, heat) if heat in entry.outcome.heats}
    entries = [entry for order in orders for entry in entries_of(history, order)]
    # An order may have been poured from several heats, with a line for each.
    return Scope(tr("Heat {heat}", heat=heat), [e for e in entries if heat in (e.outcome.heats or [heat])], heat)


def of_charge(record: Record) -> Scope:
    entries = [HistoryEntry(record, outcome) for outcome in record.outcomes if outcome.loaded]
    return Scope(tr("Charge {number}", number=record.charge.number), entries)


def treatment_record(project: Project, scope: Scope, customer: str | None = None) -> list[OrderRecord]:
    """With a `customer`, only that one's orders."""
    by_order: dict[str, list[HistoryEntry]] = {}
    for entry in sorted(scope.entries, key=lambda entry: entry.record.charge.end):
        by_order.setdefault(entry.outcome.order, []).append(entry)
    if customer is not None:
        by_order = {order: entries for order, entries in by_order.items() if _customer(entries) == customer}
    to_treat: dict[str, list[Line]] = {}
    for line in state_of(project).problem.lines:
        to_treat.setdefault(recorded_order(project, line.id), []).append(line)
    records = [_order(project, entries, by_order, to_treat.get(order, ())) for order, entries in by_order.items()]
    for order, (line, *_) in to_treat.items() if scope.heat else ():
        untreated = scope.heat in heats_in(line.heat_no) and not entries_of(project.history, order)
        if untreated and customer in (None, line.customer):
            records.append(_named(order, [line], project.settings.units, tr("NOT COMPLETE. No treatment is recorded.")))
    return sorted(records, key=lambda record: as_people_count(record.order))


def _customer(entries: Iterable[HistoryEntry]) -> str:
    return _each(entry.outcome.customer for entry in entries)


def _each(values: Iterable[str]) -> str:
    return listed(dict.fromkeys(filter(None, values)))


def _named(order: str, lines: Sequence[Line | Outcome], units: Units, state: str) -> OrderRecord:
    sections = (tr("section {section:length}", section=one.section_mm, units=units) for one in lines if one.section_mm)
    return OrderRecord(
        order=order,
        customer=_each(one.customer for one in lines),
        customer_order=_each(one.customer_order for one in lines),
        part=_each(" ".join(filter(None, (one.part, one.description))) for one in lines),
        grade=_each(one.grade for one in lines),
        heat=_each(one.heat_no for one in lines),
        piece=_each((*(units.weight(one.weight_kg) for one in lines), *sections)),
        state=state,
    )


def _order(
    project: Project, entries: list[HistoryEntry], shown: Collection[str], to_treat: Sequence[Line]
) -> OrderRecord:
    order = entries[0].outcome.order
    whole = [entry.outcome for entry in entries_of(project.history, order)]
    finished = finished_pieces(project, [replace(outcome, awaiting=0) for outcome in whole])
    said = [trn("{count:,} piece finished.", "{count:,} pieces finished.", finished)]
    if scrapped := sum(outcome.scrapped for outcome in whole):
        said.append(tr("{count:,} scrapped.", count=scrapped))
    steps = [_step(project, entry, shown) for entry in entries]
    if any(outcome.concession and outcome.passed for outcome in whole):
        said.append(tr("With a concession."))
    elif any(step.deviations for step in steps):
        said.append(tr("With deviations."))
    if lacking := [*_lacking(whole, to_treat), *_lacking_bars(entries_of(project.history, order))]:
        said = [tr("NOT COMPLETE."), *said, *lacking]
    if len(entries) < len(whole):
        said.append(tr("This record has {shown:,} of its {all:,} treatments.", shown=len(entries), all=len(whole)))
    named = _named(order, [entry.outcome for entry in entries], project.settings.units, sentences(*said))
    return dataclasses.replace(named, complete=not lacking, steps=steps, taken_back=list(_taken_back(project, order)))


def _lacking(outcomes: Sequence[Outcome], to_treat: Sequence[Line]) -> Iterator[str]:
    if awaiting := sum(outcome.awaiting for outcome in outcomes):
        yield tr("{count:,} awaiting test.", count=awaiting)
    if to_treat:
        each = (tr("{count:,} of {line}", count=line.quantity, line=line.id) for line in to_treat)
        yield tr("Still to treat: {lines}.", lines=listed(each))
    due: Counter[str] = Counter()  # by the step before: one stays due when its row is deleted, or has a fault
    for outcome in outcomes:
        due[outcome.id] += outcome.going_on if outcome.next_step else 0
        due[outcome.after] -= outcome.settled
    for name in sorted((+due).keys() - {line.after for line in to_treat}):
        yield tr("The step after {line} has no record for {count:,} of its pieces.", line=name, count=due[name])
    known = {one.id for one in outcomes} | {line.id for line in to_treat}
    for name in (name for outcome in outcomes for name in outcome.again_as[:1] if name not in known):
        yield tr("The re-treatment {line} has no record.", line=name)


def _lacking_bars(entries: Iterable[HistoryEntry]) -> Iterator[str]:
    for record, outcome in entries:
        if lacks_bars(record, outcome) and not bars_waived(record, outcome):
            yield tr("The test bars of charge {number} have no result yet.", number=record.charge.number)
            if not outcome.heats:
                yield tr("{line} needs a heat number for that.", line=outcome.id)


def _step(project: Project, entry: HistoryEntry, shown: Collection[str]) -> Step:
    (record, outcome), units = entry, project.settings.units
    charge, discreet = record.charge, _without_others(record, shown)
    name = tr("Charge {number}", number=charge.number)
    written = charge.entries.deviations
    notes = [outcome.note, discreet(record.note)]
    if not outcome.specified:
        notes.append(tr("Recorded with HTCP 1.0, which kept neither what was specified nor the changes made with it."))
    files = record.recording.originals if record.recording else ()
    return Step(
        entry=entry,
        title=" · ".join(filter(None, (outcome.id, treatment_name(record.treatment), name, furnace_text(record)))),
        facts=step_facts(record, outcome),
        rows=comparison(project.history, entry, units),
        chart_notes=[*chart_notes(record), *(f"{discreet(file.name)} · SHA-256 {file.sha256}" for file in files)],
        deviations=[*step_deviations(project.history, entry, units), *discreet(written).splitlines()],
        notes=list(filter(None, notes)),
        corrections=[text for one in record.corrections if (text := _correction(one, entry, discreet, units))],
    )


def _correction(correction: Correction, entry: HistoryEntry, discreet: Callable[[str], str], units: Units) -> str:
    """Empty if it is about other lines alone."""
    own = ("", entry.outcome.id, *entry.outcome.heats)
    changes = []
    for change in (change for change in correction.changes if change.of in own):
        old, new = values_of(change, units)
        value = f"{old} → {new}" if change.old != "" else new
        changes.append(tr("{name}: {value}", name=name_of(change), value=value))
    if not changes:
        return ""
    who = {"at": from_iso(correction.at), "by": correction.by, "changes": "; ".join(changes)}
    if correction.why or correction.through:
        return discreet(tr("Corrected {at:dated} by {by} ({why}). {changes}", why=reason_for(correction), **who))
    return discreet(tr("Entered {at:dated} by {by}. {changes}", **who))


def _taken_back(project: Project, order: str) -> Iterator[str]:
    for record in project.taken_back:
        last = record.corrections[-1]
        for outcome in (outcome for outcome in record.outcomes if outcome.order == order):
            yield sentences(
                tr(
                    "A record of {line} in charge {number} was taken back on {at:dated} by {by} ({why}).",
                    line=outcome.id,
                    number=record.charge.number,
                    at=from_iso(last.at),
                    by=last.by,
                    why=reason_for(last),
                ),
                outcome.hardness and tr("Its hardness was {readings}.", readings=outcome.hardness),
            )


def _without_others(record: Record, shown: Collection[str]) -> Callable[[str], str]:
    """What is written of a whole charge may name the other orders in it."""

    def names(own: bool) -> set[str]:
        chosen = (one for one in record.outcomes if (one.order in shown) == own)
        every = (name for o in chosen for name in (o.id, o.order, o.customer, o.customer_order, o.part))
        return {name.casefold() for name in every if len(name) >= _SHORTEST_NAME}

    own, others = names(own=True), names(own=False)
    if not others - own:
        return str
    longest_first = sorted(own | others, key=len, reverse=True)
    pattern = re.compile(rf"(?<![a-z0-9])(?:{'|'.join(map(re.escape, longest_first))})(?![a-z0-9])", re.IGNORECASE)
    return lambda text: pattern.sub(lambda name: name[0] if name[0].casefold() in own else tr("[another order]"), text)
