"""The Plan column: each line's charges, or why it waits."""

from functools import cached_property
from typing import Literal, NamedTuple

from htcp_engine.explain.obstacles import obstacle
from htcp_engine.explain.priced import NO_RULE
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.text.message import Message
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import listed

Mark = Literal["", "fault", "caution", "recipe", "planned", "waiting", "late", "finished"]

_SMALL_BOOK = 200
_LARGE_BOOK = 2000


class PlanCell(NamedTuple):
    text: str
    mark: Mark = ""


class PlanColumn:
    """In a large book a reason takes too long to find while drawing: it is `pending`, and shows once found."""

    def __init__(self, state: ProjectState) -> None:
        self._project_state = state
        self._found: dict[str, Message] = {}
        self.pending: dict[str, None] = {}

    @cached_property
    def unplanned(self) -> bool:
        """Whether Plan has yet to be pressed. Where it would find no charge, the reasons are worth showing."""
        if self._project_state.project.charges:
            return False
        reasons = self._project_state.reasons
        return len(reasons) > _SMALL_BOOK or any(reason.topic == NO_RULE for reason in reasons.values())

    def brief(self, name: str) -> str:
        """Without times and reasons, to sort and filter by."""
        report = self._project_state.report
        if name not in report.visits:
            if name in report.held and not report.waits(name):
                return tr("On hold")
            return tr("Waiting") if name in report.specs else tr("Finished") if name else ""
        places = [self._project_state.name(visit.charge) for visit in report.visits[name]]
        return listed([*places, tr("waiting")] if report.left(name) else places)

    def look(self, name: str) -> PlanCell:
        state, report = self._project_state, self._project_state.report
        if name not in report.specs:
            return PlanCell(tr("Finished"), "finished") if name else PlanCell("")
        if report.specs[name].line.on_hold and name not in report.visits:
            return PlanCell(tr("On hold"), "waiting")
        if self.unplanned:
            found = obstacle(state.evaluator, report.specs[name])
            return PlanCell(
                tr("{state}: {why}", state=tr("Waiting"), why=found) if found else tr("Not planned yet"), "waiting"
            )
        visits, waiting = sorted(report.visits.get(name, ())), report.left(name)
        if len(visits) == 1 and not waiting:
            text = tr("{charge} · out {end:when}", charge=state.name(visits[0].charge), end=visits[0].end)
        else:
            text = listed(
                tr("{pieces:,} in {charge}", pieces=one.pieces, charge=state.name(one.charge)) for one in visits
            )
        if waiting:
            text = listed((text, trn("{count:,} waiting", "{count:,} waiting", waiting))) if visits else tr("Waiting")
            text = self._with_reason(text, name)
        if name in report.late:
            return PlanCell(tr("Late · {plan}", plan=text), "late")
        return PlanCell(text, "waiting" if waiting else "planned")

    def find_next(self) -> None:
        """Find the reason that was asked for last, which is the likeliest to be still in view."""
        name, _ = self.pending.popitem()
        self._found[name] = self._project_state.reasons[name]

    def _with_reason(self, text: str, name: str) -> str:
        reasons = self._found if len(self._project_state.reasons) > _LARGE_BOOK else self._project_state.reasons
        if name in reasons:
            return tr("{state}: {why}", state=text, why=reasons[name])
        self.pending[name] = None
        return f"{text}…"
