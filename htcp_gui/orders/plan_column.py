"""The Plan column: each line's charges, or why it waits."""

from functools import cached_property
from typing import Literal, NamedTuple

from htcp_engine.explain.obstacles import obstacle
from htcp_engine.explain.priced import NO_RULE
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.text.message import Message
from htcp_engine.text.units import when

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
            if name in report.held and name not in report.waiting_not_held:
                return "On hold"
            return "Waiting" if name in report.specs else "Finished" if name else ""
        places = [self._project_state.name(visit.charge) for visit in report.visits[name]]
        return ", ".join([*places, "waiting"] if name in report.waiting else places)

    def look(self, name: str) -> PlanCell:
        state, report = self._project_state, self._project_state.report
        if name not in report.specs:
            return PlanCell("Finished", "finished") if name else PlanCell("")
        if report.specs[name].line.on_hold and name not in report.visits:
            return PlanCell("On hold", "waiting")
        if self.unplanned:
            found = obstacle(state.evaluator, report.specs[name])
            return PlanCell(f"Waiting: {found}" if found else "Not planned yet", "waiting")
        visits, waiting = sorted(report.visits.get(name, ())), report.waiting.get(name, 0)
        if len(visits) == 1 and not waiting:
            text = f"{state.name(visits[0].charge)} · out {when(visits[0].end)}"
        else:
            text = ", ".join(f"{visit.pieces:,} in {state.name(visit.charge)}" for visit in visits)
        if waiting:
            text = (f"{text}, {waiting:,} waiting" if visits else "Waiting") + self._reason(name)
        if name in report.late:
            return PlanCell(f"Late · {text}", "late")
        return PlanCell(text, "waiting" if waiting else "planned")

    def find_next(self) -> None:
        """Find the reason that was asked for last, which is the likeliest to be still in view."""
        name, _ = self.pending.popitem()
        self._found[name] = self._project_state.reasons[name]

    def _reason(self, name: str) -> str:
        reasons = self._found if len(self._project_state.reasons) > _LARGE_BOOK else self._project_state.reasons
        if name in reasons:
            return f": {reasons[name]}"
        self.pending[name] = None
        return "…"
