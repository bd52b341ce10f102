"""The constructed plan: list scheduling by a few priority rules, of which the cheapest wins. It needs no compiler."""

import logging
from collections.abc import Callable, Sequence
from typing import NamedTuple

from htcp_engine.model.charge import Charge
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.report import Report
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.search.construct.backlog import Backlog, Jobs, PriorityRule
from htcp_engine.search.construct.booking import Booking
from htcp_engine.search.construct.dispatching import Dispatcher
from htcp_engine.search.construct.repair import new_breaches

_WITH_HORIZON = (PriorityRule(),)
_WITHOUT_HORIZON = (PriorityRule(),)
_WORK = 150_000  # jobs looked at, in all
_log = logging.getLogger(__name__)


def dispatch(jobs, begun, rule, breadth, hurry=lambda: False):
    booking = Booking(jobs.evaluator, begun)
    dispatcher = Dispatcher(Backlog(jobs, booking, rule), breadth, hurry)
    if jobs.has_horizon:
        dispatcher.by_clock()
    dispatcher.by_gain()
    return booking, dispatcher.work
