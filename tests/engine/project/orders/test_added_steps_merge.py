from htcp_engine.model.row import Row
from htcp_engine.project.orders.added_steps import castings_of, likely_steps, with_step
from htcp_engine.project.orders.merge import Export, merge_orders
from htcp_engine.project.orders.off_plan import pieces_off
from tests.added import ORDER, ordered, treated
from tests.makers import START

OTHER = [Row(ORDER | {"id": "W2"})]


def with_relief():
    castings = castings_of(made := ordered(), "W1/1")
    return with_step(made, castings, castings.lots[0], next(iter(likely_steps(made, castings).values())), None)


def test_an_added_step_holds_a_missing_order_until_it_is_done():
    made = treated(treated(with_relief(), "W1/1", 6), "W1/2", 6)
    assert merge_orders(made, Export(OTHER), START).missing[0].stays
    merge = merge_orders(treated(made, "W1+SR", 6), Export(OTHER), START)
    assert ([row.order for row in merge.project.rows], merge.off_plan) == (["W2", "W2"], ())


def test_it_goes_with_a_cancelled_order_whose_castings_count_once():
    merge = merge_orders(with_relief(), Export(OTHER, closed={"W1": "cancelled"}), START)
    assert ([row.order for row in merge.project.rows], pieces_off(merge.off_plan)) == (["W2", "W2"], 6)
