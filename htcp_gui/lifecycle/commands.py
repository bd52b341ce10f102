"""What the planner does to the selected charges. Each command takes the document and the parent of its dialogs."""

from collections.abc import Collection, Iterable
from datetime import timedelta

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from htcp_engine.errors import InputError
from htcp_engine.files.charge_numbers import recall_numbers
from htcp_engine.model.charge import Charge, State
from htcp_engine.model.project import Project
from htcp_engine.model.record import Record
from htcp_engine.project.execution import delays, lifecycle, results
from htcp_engine.project.reports.awaiting import awaiting_test
from htcp_engine.rules.spec import MINUTE
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import listed, sentences
from htcp_gui.core.document import Document
from htcp_gui.lifecycle.asking import BreakdownDialog, ask_moment
from htcp_gui.lifecycle.replan_dialog import ReplanDialog
from htcp_gui.lifecycle.results_dialog import ResultsDialog, Store, has_come_out
from htcp_gui.widgets.dialogs import run
from htcp_gui.widgets.prompts import agrees, warn


def release_charges(document: Document, parent: QWidget | None, keys: Collection[int]) -> bool:
    """Ask about whatever speaks against it, and release them. True if all of them are on the floor afterwards."""
    project, state = document.project, document.state
    chosen = [charge.key for charge in project.charges if charge.key in keys and not charge.on_floor]
    if not chosen:
        return True
    earlier = lifecycle.earlier_steps(project, chosen)
    chosen += earlier
    against = lifecycle.objections(project, chosen, document.now())
    if against.refusals:
        warn(parent, _above(tr("Nothing was released, because it would spoil castings."), against.refusals))
        return False
    if earlier:
        names = listed(state.name(state.positions[key]) for key in earlier)
        text = tr(
            "Some of these pieces must go through an earlier step first, which is not released yet: {names}.",
            names=names,
        )
        if not agrees(parent, text, tr("Release them all")):
            return False
    if against.doubts:
        text = _above(tr("Look at this before you release:"), against.doubts)
        if not agrees(parent, text, tr("Release anyway")):
            return False
    name = trn("Release {count:,} charge", "Release {count:,} charges", len(chosen))
    released = document.edit(
        name, lambda old: lifecycle.release(recall_numbers(old, document.path), chosen, overrule=True)
    )
    if released:
        document.notice.emit(trn("Released {count:,} charge.", "Released {count:,} charges.", len(chosen)))
    return released


def release_selected(document: Document, parent: QWidget | None) -> None:
    release_charges(document, parent, document.selected_charges)


def withdraw(document: Document, parent: QWidget | None) -> None:
    keys = [charge.key for charge in _selected(document, "released")]
    if not keys:
        return
    later = lifecycle.later_steps(document.project, keys)
    question = trn(
        "Withdraw charge {numbers:some}?",
        "Withdraw charges {numbers:some}?",
        len(keys),
        numbers=_numbers(document, keys),
    )
    text = sentences(question, tr("Take the paper back from the floor. A new release gets a new number."))
    if later:
        text += "\n\n" + trn(
            "The next step of these pieces is withdrawn too: charge {numbers:some}.",
            "The next step of these pieces is withdrawn too: charges {numbers:some}.",
            len(later),
            numbers=_numbers(document, later),
        )
    if agrees(parent, text, tr("Withdraw")):
        name = trn(
            "Withdraw charge {numbers:some}",
            "Withdraw charges {numbers:some}",
            len(keys),
            numbers=_numbers(document, keys),
        )
        document.edit(name, lambda project: lifecycle.withdraw(project, keys))


def mark_started(document: Document, parent: QWidget | None) -> None:
    if charges := _selected(document, "released"):
        charge = charges[0]
        now = document.now()
        text = tr(
            "Charge {number} was to go into {furnace} {time:when}.",
            number=charge.number,
            furnace=charge.furnace,
            time=charge.loaded,
        )
        likely = now if document.project.start <= now < charge.end else charge.loaded
        if at := ask_moment(parent, tr("Started"), text, tr("It went &in"), likely):
            document.edit(
                tr("Start charge {number}", number=charge.number), lambda p: lifecycle.mark_started(p, charge.key, at)
            )


def report_overrun(document: Document, parent: QWidget | None) -> None:
    if charges := _selected(document, "released", "running"):
        charge = charges[0]
        text = tr(
            "Charge {number} was to come out of {furnace} {time:when}.",
            number=charge.number,
            furnace=charge.furnace,
            time=charge.end,
        )
        likely = max(charge.end, document.now()) + timedelta(hours=1)
        if end := ask_moment(parent, tr("Runs late"), text, tr("It will come &out"), likely):
            document.edit(
                tr("Charge {number} runs late", number=charge.number), lambda p: lifecycle.overrun(p, charge.key, end)
            )


def postpone(document: Document, parent: QWidget | None) -> None:
    numbers = _numbers(document, delays.held_up(document.project))
    name = trn("Move charge {numbers:some} later", "Move charges {numbers:some} later", len(numbers), numbers=numbers)
    if document.edit(name, lambda project: delays.postpone(project, document.now())):
        document.notice.emit(
            trn(
                "Moved charge {numbers:some} later.",
                "Moved charges {numbers:some} later.",
                len(numbers),
                numbers=numbers,
            )
        )


def done_as_planned(document: Document, parent: QWidget | None) -> None:
    charges = _selected(document, "released", "running")
    records = [record for charge in charges if (record := _as_planned(document, charge))]
    if not charges or len(records) < len(charges):
        return
    for record in records:
        if _is_a_guess(record, document.project):
            ask_results(document, parent, record)
            return
    keys = [charge.key for charge in charges]
    if has_come_out(document, parent, max(records, key=lambda record: record.charge.end)):
        numbers = _numbers(document, keys)
        if document.edit(_recording(numbers), lambda project: results.done_as_planned(project, keys)):
            document.notice.emit(_recorded(numbers))


def record_results(document: Document, parent: QWidget | None) -> None:
    charges = _selected(document, "released", "running")
    if charges and (record := _as_planned(document, charges[0])):
        ask_results(document, parent, record)


def abort(document: Document, parent: QWidget | None) -> None:
    charges = _selected(document, "released", "running")
    if charges and (record := _as_planned(document, charges[0])):
        charge = record.charge
        end = max(charge.loaded, min(charge.end, document.now()))
        record = replace(record, charge=replace(charge, start=min(charge.start, end), end=end))
        ask_results(document, parent, results.as_aborted(record))


def enter_tests(document: Document, parent: QWidget | None) -> None:
    if waiting := awaiting_test(document.project.history):
        ask_results(document, parent, waiting[0])


def furnace_down(document: Document, parent: QWidget | None) -> None:
    dialog = BreakdownDialog(document, parent)
    if run(dialog) and document.edit(*dialog.change()):
        document.notice.emit(tr("Noted. Plan again to take it into account."))


def plan_again(document: Document, parent: QWidget | None) -> None:
    dialog = ReplanDialog(document, parent)
    if run(dialog) and (proposal := dialog.proposal):
        document.edit(tr("Plan again"), lambda _: proposal.project)


def _is_a_guess(record: Record, project: Project) -> bool:
    """The times of a charge that overran, or waited long for another, must not pass into the history unseen."""
    charge = record.charge
    waited = charge.loaded - lifecycle.charge_with(project, charge.key).loaded
    return waited > lifecycle.GRACE or charge.end - charge.start > record.minutes * MINUTE


def _selected(document: Document, *states: State) -> list[Charge]:
    return [c for c in document.project.charges if c.key in document.selected_charges and c.state in states]


def _numbers(document: Document, keys: Collection[int]) -> list[str]:
    return [str(charge.number) for charge in document.project.charges if charge.key in keys]


def _recording(numbers: list[str]) -> str:
    return trn("Record charge {numbers:some}", "Record charges {numbers:some}", len(numbers), numbers=numbers)


def _recorded(numbers: list[str]) -> str:
    return trn(
        "Recorded charge {numbers:some} under History.",
        "Recorded charges {numbers:some} under History.",
        len(numbers),
        numbers=numbers,
    )


def _above(heading: str, findings: Iterable[object]) -> str:
    return "\n".join((heading, "", *map(str, findings)))


def _as_planned(document: Document, charge: Charge) -> Record | None:
    try:
        return results.as_planned(document.project, charge.key)
    except InputError as error:
        document.refused.emit(str(error))
        return None


def ask_results(
    document: Document, parent: QWidget | None, record: Record, store: Store = results.record_results
) -> None:
    dialog, before, number = ResultsDialog(document, parent, record, store), document.project, record.charge.number
    if run(dialog) and document.edit(_recording([str(number)]), dialog.stored):
        document.notice.emit(_recorded([str(number)]))
        if knock_on := _knock_on(before, document.project, number):
            warn(parent, _above(tr("Fewer pieces go on to the next step than were released for it."), knock_on))


def _knock_on(before: Project, after: Project, recorded: int | None) -> list[str]:
    """What the floor must be told about other released charges."""
    staying = {charge.number: charge.pieces for charge in after.charges}
    return [
        tr("Charge {number} has fewer pieces, and a new revision of its sheet.", number=charge.number)
        if charge.number in staying
        else tr("Charge {number} has no pieces left, and is withdrawn. Take its sheet back.", number=charge.number)
        for charge in before.charges
        if charge.on_floor and charge.number != recorded and staying.get(charge.number) != charge.pieces
    ]
