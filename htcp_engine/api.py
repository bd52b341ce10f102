"""The two functions that a program needs beside `solve`: one to ask the question, and one to check an answer."""

from collections.abc import Sequence
from os import PathLike

from htcp_engine.files.orders import read_orders
from htcp_engine.files.settings_file import read_settings, shop_template
from htcp_engine.model.charge import Charge, all_on_clock
from htcp_engine.model.problem import Problem, now
from htcp_engine.model.temper_gaps import with_temper_gaps
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.report import Report
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.rules.testing import with_testing_by_route


def read_problem(
    orders: str | PathLike[str], settings: str | PathLike[str] | None = None, *, sheet: str | None = None
) -> Problem:
    """From a spreadsheet and a TOML file, or else the shop template. InputError names file, row and cause."""
    shop = shop_template() if settings is None else read_settings(settings)
    lines = {line.id: line for line in read_orders(orders, shop, sheet).lines}
    return Problem(
        with_testing_by_route(with_temper_gaps(lines.values(), lines, shop.planning)),
        shop,
        shop.planning.start or now(shop.planning.time_zone),
    )


def evaluate(problem: Problem, charges: Sequence[Charge]) -> Report:
    """The cost of any plan, and the rules that it breaks."""
    return Evaluator(problem).evaluate(in_running_order(all_on_clock(charges, problem.settings.planning.time_zone)))
