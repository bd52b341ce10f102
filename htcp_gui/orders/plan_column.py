"""The Plan column: each line's charges, or why it waits."""

from functools import cached_property
from typing import Literal, NamedTuple

from htcp_engine.explain.obstacles import obstacle
from htcp_engine.explain.priced import NO_RULE
from htcp_engine.model.units import when
from htcp_engine.shop.standing import Standing
from htcp_engine.text.message import Message

Mark = Literal["", "fault", "caution", "recipe", "planned", "waiting", "late", "finished"]

_SMALL_BOOK = 200
_LARGE_BOOK = 2000


class Look(NamedTuple):
    text: str
    mark: Mark = ""


class PlanColumn:
    """In a large book a reason takes too long to find while drawing: it is `pending`, and shows once found."""

    def __init__(self, standing: Standing) -> None:
        self._standing = standing
        self._found: dict[str, Message] = {}
        self.pending: dict[str, None] = {}

    @cached_property
    def unplanned(self) -> bool:
        """Whether Plan has yet to be pressed. Where it would find no charge, the reasons are worth showing."""
        if self._standing.project.charges:
            return False
        reasons = self._standing.reasons
        return len(reasons) > _SMALL_BOOK or any(reason.topic == NO_RULE for reason in reasons.values())

    def brief(self, name: str) -> str:
        """Without times and reasons, to sort and filter by."""
        report = self._standing.report
        if name not in report.visits:
            return "Waiting" if name in report.specs else "Finished" if name else ""
        places = [self._standing.name(visit.charge) for visit in report.visits[name]]
        return ", ".join([*places, "waiting"] if name in report.waiting else places)

    def look(self, name: str) -> Look:
        standing, report = self._standing, self._standing.report
        if name not in report.specs:
            return Look("Finished", "finished") if name else Look("")
        if self.unplanned:
            found = obstacle(standing.evaluator, report.specs[name])
            return Look(f"Waiting: {found}" if found else "Not planned yet", "waiting")
        visits, waiting = sorted(report.visits.get(name, ())), report.waiting.get(name, 0)
        if len(visits) == 1 and not waiting:
            text = f"{standing.name(visits[0].charge)} · out {when(visits[0].end)}"
        else:
            text = ", ".join(f"{visit.pieces:,} in {standing.name(visit.charge)}" for visit in visits)
        if waiting:
            text = (f"{text}, {waiting:,} waiting" if visits else "Waiting") + self._reason(name)
        if name in report.late:
            return Look(f"Late · {text}", "late")
        return Look(text, "waiting" if waiting else "planned")

    def find_next(self) -> None:
        """Find the reason that was asked for last, which is the likeliest to be still in view."""
        name, _ = self.pending.popitem()
        self._found[name] = self._standing.reasons[name]

    def _reason(self, name: str) -> str:
        reasons = self._found if len(self._standing.reasons) > _LARGE_BOOK else self._standing.reasons
        if name in reasons:
            return f": {reasons[name]}"
        self.pending[name] = None
        return "…"
