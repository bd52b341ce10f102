"""What the board, the timetable and the panel say of a charge, a line and a move."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.model.line import Line
from htcp_engine.model.words import cooling_name, family_name, state_name, state_title, treatment_name
from htcp_engine.project.editing.advice import Place
from htcp_engine.project.editing.moves import NewCharge, Target
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.execution.delays import only_waits
from htcp_engine.project.reports.lateness import testing_note
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.project.state.revisions import needs_reprint
from htcp_engine.project.state.verdict import MAKES_LATE, Verdict
from htcp_engine.rules.load import Load
from htcp_engine.rules.spec import due_date
from htcp_engine.text.translation import tr, trc, trn
from htcp_engine.text.units import (
    Units,
    as_sentence,
    day_and_month,
    listed,
    number,
    sentences,
    time_of_day,
    weekday_name,
    when,
)
from htcp_gui.widgets.ink import Tone

STATE_ICONS = {"draft": "pin-outline", "pinned": "pin", "released": "send", "running": "fire"}


@dataclass(frozen=True)
class Feedback:
    """What a drop would do."""

    tone: Tone
    headline: str
    details: tuple[str, ...] = ()

    @property
    def refused(self) -> bool:
        return self.tone == "bad"

    @property
    def text(self) -> str:
        return sentences(as_sentence(self.headline), *self.details)


def feedback(verdict: Verdict) -> Feedback:
    if verdict.refusal:
        return Feedback("bad", tr("Can't go here"), (verdict.refusal.text,))
    flags = (flag for flag in verdict.flags if flag.label != MAKES_LATE)  # the effect says that already
    words = [*dict.fromkeys(flag.word for flag in flags), *[state_name("released")] * bool(verdict.released)]
    details = [flag.text for flag in verdict.flags]
    if verdict.released:
        details.append(tr("It changes {names:some}, which the operators have.", names=verdict.released))
    return Feedback("warning" if details else "good", " · ".join((effect_text(verdict), *words)), tuple(details))


def effect_text(verdict: Verdict) -> str:
    text = verdict.effect.text
    return text[:1].upper() + text[1:]


def feedback_on(place: Place) -> Feedback:
    if place.part is None:
        return feedback(place.verdict)
    part = feedback(place.part)
    return Feedback(
        "warning", tr("Room for {pieces:,} · {effect}", pieces=place.fitting, effect=part.headline), part.details
    )


def feedback_on_swap(verdict: Verdict, other: Pick) -> Feedback:
    word = feedback(verdict)
    if word.refused:
        return Feedback("bad", tr("Can't swap with {line}", line=other.line), word.details)
    return Feedback(word.tone, tr("Swap with {line} · {effect}", line=other.line, effect=word.headline), word.details)


def picks_text(picks: Sequence[Pick]) -> str:
    lines = list(dict.fromkeys(pick.line for pick in picks))
    if len(lines) == 1:
        pieces = sum(pick.quantity for pick in picks)
        return trn("{count:,} piece of {line}", "{count:,} pieces of {line}", pieces, line=lines[0])
    return trn("{count:,} line", "{count:,} lines", len(lines))


def charges_text(count: int) -> str:
    return trn("{count:,} charge", "{count:,} charges", count)


def short_name(state: ProjectState, charge: Charge) -> str:
    """For a narrow bar: 12, or D3 for a draft."""
    if charge.number is not None:
        return str(charge.number)
    return trc("short for Draft 3", "D{number}", number=state.numbers[state.positions[charge.key]])


def target_text(state: ProjectState, target: Target) -> str:
    if isinstance(target, NewCharge):
        return tr("a new charge on {furnace}", furnace=target.furnace)
    return tr("waiting") if target is None else state.name(state.positions[target])


def short_when(moment: datetime) -> str:
    """Mon 06:00."""
    return f"{weekday_name(moment.weekday())} {time_of_day(moment)}"


def period(charge: Charge) -> str:
    same_day = charge.end.date() == charge.loaded.date()
    return f"{when(charge.loaded)} – " + (time_of_day(charge.end) if same_day else short_when(charge.end))


def programme(load: Load, units: Units) -> str:
    return f"{units.temperature(load.set_point_c)} {cooling_name(load.cooling)}"


def line_programme(line: Line, units: Units) -> str:
    return f"{units.temperature(line.temperature_c)} {cooling_name(line.cooling)}"


def kind_text(load: Load) -> str:
    return listed(filter(None, (treatment_name(load.treatment), family_name(load.family))))


def fill_text(load: Load, units: Units) -> str:
    return f"{number(units.shown('weight', load.kg), 0)} / {units.text('weight', load.room_kg, 0)}"


def pieces_text(line: Line, pieces: int, units: Units) -> str:
    return f"{number(pieces)} × {units.weight(line.weight_kg)}"


def due_text(state: ProjectState, line: Line) -> str:
    """4 Jan, or nothing."""
    due = due_date(line, state.project.start)
    return day_and_month(due) if due else ""


def state_text(charge: Charge) -> str:
    title = state_title(charge.state)
    return tr("{state}, revision {revision}", state=title, revision=charge.revision) if charge.revision > 1 else title


def by_due(state: ProjectState, charge: Charge) -> list[Pieces]:
    """A line whose row has a fault comes first."""
    specs = state.report.specs
    return sorted(charge.pieces, key=lambda p: (specs[p.id].due or datetime.max) if p.id in specs else datetime.min)


def late_lines(load: Load, charge: Charge) -> list[str]:
    return [spec.line.id for spec, _ in load.contents if spec.due and charge.end > spec.due]


def warnings(state: ProjectState, position: int) -> list[tuple[Tone, str]]:
    """Broken rules first, in the evaluator's words."""
    charge, load = state.project.charges[position], state.report.loads[position]
    breaches = state.report.breaches_of(position)
    waits = [breach for breach in breaches if only_waits(state, breach)]
    found: list[tuple[Tone, str]] = [("bad", b.text) for b in breaches if b.kind != "light" and b not in waits]
    if waits:
        found.append(("warning", waits[0].text))
    if light := next((breach for breach in breaches if breach.kind == "light"), None):
        found.append(
            ("warning", light.text if light.message.id == "light.tank" else tr("Light: {why}", why=light.text))
        )
    elif load.light and charge.filling and not charge.fixed:
        found.append(("warning", tr("Light, so it waits for more castings. It will still be on time.")))
    elif load.light:
        found.append(("warning", tr("Light, but it holds a line that is due.")))
    if needs_reprint(charge):
        found.append(("warning", tr("Print it again: revision {revision} is not on paper.", revision=charge.revision)))
    return found


def describe_line(state: ProjectState, name: str) -> list[str]:
    """What it is, what it needs, and when it is due."""
    line, units = state.book.lines.get(name), state.project.settings.units
    if line is None:
        return [tr("It is not among the orders, or its row has a fault.")]
    spec, due = state.report.specs.get(name), due_date(line, state.project.start)
    band = f" ({units.band(spec.low, spec.high)})" if spec else ""
    gap = state.default_gap_h(name)
    said = (
        (line.part, line.description, line.grade),
        (line.customer, line.heat_no),
        (pieces_text(line, line.quantity, units), tr("due {due:when}", due=due) if due else tr("no due date")),
        (units.temperature(line.temperature_c) + band, cooling_name(line.cooling)),
        (treatment_name(line.treatment), tr("hold {hold:hours}", hold=spec.hold) if spec else ""),
        (tr("within {gap:hours} of {step} (shop default)", gap=gap, step=line.after) if gap else "",),
        (testing.text if spec and (testing := testing_note(state, spec)) else "",),
        (line.note,),
    )
    return [" · ".join(filter(None, parts)) for parts in said if any(parts)]


def describe_charge(state: ProjectState, position: int) -> list[str]:
    charge, load = state.project.charges[position], state.report.loads[position]
    units, late = state.project.settings.units, late_lines(load, charge)
    return [
        f"{state.name(position)} · {charge.furnace}" + (f" · {state_text(charge)}" if charge.fixed else ""),
        period(charge),
        " · ".join(filter(None, (programme(load, units), kind_text(load)))),
        f"{fill_text(load, units)} · " + tr("minimum load {kg:weight}", kg=load.furnace.min_load_kg, units=units),
        *([tr("Late: {names:some}.", names=late)] if late else ()),
        *(text for _, text in warnings(state, position)),
    ]
