from datetime import date, datetime, timedelta

from msgspec.structs import replace

from htcp_engine.model.row import Row
from htcp_engine.project.execution.lifecycle import mark_started, release
from htcp_engine.project.execution.results import done_as_planned, record_results
from htcp_engine.project.reports.lateness import why_late
from htcp_engine.project.reports.on_time import by_customer, finished_orders
from htcp_engine.project.state.order_status import order_statuses
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, line, project, settings
from tests.week import harden_and_temper, results_of

HOUR = timedelta(hours=1)
MONDAY = START.date()


def only(project):
    (status,) = order_statuses(project)
    return status


def test_a_route_is_one_order_all_the_way_through_the_shop():
    planned = harden_and_temper()
    released = release(planned, [1, 2])
    hardened = done_as_planned(released, [1])
    stages = replace(planned, charges=()), planned, mark_started(released, 1, START), hardened
    assert [only(one).where.text for one in (*stages, done_as_planned(hardened, [2]))] == [
        "Waiting: harden (step 1 of 2)",
        "Planned for Mon 4 Jan: harden (step 1 of 2)",
        "In Quench: harden (step 1 of 2)",
        "Released for Mon 4 Jan: temper (step 2 of 2)",
        "Done",
    ]
    assert {only(one).finish for one in (*stages[1:], done_as_planned(hardened, [2]))} == {planned.charges[1].end}
    assert only(record_results(hardened, results_of(hardened, 2, passed=0, awaiting=4))).stage == "awaiting_test"
    again = only(record_results(hardened, results_of(hardened, 2, retreat=1)))
    assert (again.stage, again.planned, again.late, again.why.id) == ("waiting", False, True, "why.retreated")


def test_an_order_without_a_date_says_why():
    orders = project([line("Held", on_hold=True), line("Heavy", 9000)])
    statuses = order_statuses(replace(orders, rows=(*orders.rows, Row({"id": "Typo"}))))
    assert [(one.stage, one.finish, one.why.id) for one in statuses] == [
        ("on_hold", None, "obstacle.on_hold"),
        ("no_furnace", None, "obstacle.too_heavy"),
        ("fault", None, "why.fault"),
    ]


def test_where_it_is_says_when_that_is_only_some_of_its_pieces():
    status = only(project([line("A", quantity=5, days=0)], settings(horizon_days=1), ("F1", {"A": 2})))
    assert status.where.text == "Planned for Mon 4 Jan: heat treatment, 2 of 5 pieces"
    assert status.why.text == "This plan has no place for 3 pieces of it."


def test_a_route_that_begins_at_once_is_late_for_its_steps_and_not_for_a_ready_date_that_is_past():
    due = {"due": START + 3 * HOUR}
    lines = line("H", ready=START - HOUR, **due), line("T", after="H", **due)
    assert only(project(lines, None, ("F1", {"H": 1}), ("F1", {"T": 1}))).why.id == "why.steps"


def test_only_the_estimate_makes_an_order_likely_late():
    lines = [line("Due", days=0), line("Big", 5000, quantity=40, days=2), line("Far", days=30)]
    orders = project(lines, settings(horizon_days=1))
    assert [(one.late, one.likely_late) for one in order_statuses(orders)] == [
        (True, False),
        (True, True),
        (False, False),
    ]
    assert list(state_of(orders).late_orders) == ["Due"]


def test_days_of_testing_make_an_order_late_in_the_plan_the_status_and_the_history_alike():
    def planned(**keys):
        return project([line("A", due=date(2027, 1, 5))], settings(**keys), ("F1", {"A": 1}))

    assert (only(planned()).late, only(planned()).ships) == (False, START + 2 * HOUR)
    tested = planned(testing_days=2)
    status = only(tested)
    assert (status.finish, status.ships, status.why.id) == (START + 2 * HOUR, datetime(2027, 1, 6, 8), "late.overdue")
    assert status.late and "A" in state_of(tested).late_orders
    assert "2 days of testing, it must be out by Sun 3 Jan" in why_late(state_of(tested), START, "A")[1].text
    done = done_as_planned(release(tested, [1]), [1])
    assert only(done).late and finished_orders(done, MONDAY, MONDAY)[0].delay == 8 * HOUR


def test_on_time_counts_each_finished_order_once_for_its_customer():
    due = {"due": START + 3 * HOUR}
    lines = [
        line("Soon", quantity=3, customer="Acme", **due),
        line("Split", quantity=2, customer="ACME ", **due),
        line("Open", quantity=2, customer="Bolt", **due),
        line("Undated", customer="Bolt"),
    ]
    loads = ("F1", {"Soon": 3, "Split": 1, "Open": 1}), ("F1", {"Split": 1, "Undated": 1})
    done = done_as_planned(release(project(lines, None, *loads), [1, 2]), [1, 2])
    orders = finished_orders(done, MONDAY, MONDAY)
    assert [(one.order, one.delay) for one in orders] == [("Split", HOUR), ("Soon", timedelta())]
    assert [(one.orders, one.share, one.worst) for one in by_customer(orders)] == [(2, 0.5, HOUR)]
    assert not finished_orders(done, date(2027, 1, 5), date(2027, 1, 9))


def test_an_order_that_was_ready_before_the_plan_began_is_not_late_for_that():
    def why(ready):
        (status,) = order_statuses(project([line("A", days=0, ready=ready)], settings(horizon_days=1)))
        return status.why.id

    assert why(datetime(2027, 1, 4)) == "why.left_out"
    assert why(datetime(2027, 1, 4, 20)) == "why.not_ready"
