"""Which notice the banner puts first. What can't wait an hour goes before what may stand for days, however loud."""

from htcp_engine.project.reports.todo import Todo

_OTHER_WARNINGS = ""

# Messages by their id, or by their topic. Alarms go before all else, and among themselves in this order too.
_ON_THE_FLOOR = (
    *("deadline", "report.problem", "todo.down_running", "todo.unsound", "todo.void", "todo.reprint", "todo.revised"),
    *("todo.out", "todo.held_up", "report", "banner.worded", "todo.test_failed", "todo.done"),
)
_IN_THE_PLAN = (
    *("todo.down_planned", "todo.given_back", "erp.new_file", "erp.changed"),
    *("todo.stale", "todo.old", _OTHER_WARNINGS, "todo.new_orders"),
)
_FOR_TODAY = ("todo.no_sheet", "todo.unprinted")
_STANDING = (
    *("banner.faults", "survey.lapsed", "caution", "erp.not_written", "erp.copy"),
    *("plan.prices_end", "banner.time_zone", "survey"),
)
_PLACES = {name: place for place, name in enumerate((*_ON_THE_FLOOR, *_IN_THE_PLAN, *_FOR_TODAY, *_STANDING))}


def rank(todo: Todo) -> tuple[bool, int]:
    """The lowest is the most urgent."""
    said = todo.message
    name = said.id if said.id in _PLACES else said.topic
    if said.severity == "hint" and (name in _STANDING or name not in _PLACES):
        return True, len(_PLACES)
    return said.severity != "alarm", _PLACES.get(name, _PLACES[_OTHER_WARNINGS])


def is_for_today(todo: Todo) -> bool:
    """A next step that is told even while something else is amiss."""
    return todo.message.id in _FOR_TODAY
