import pytest

from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.schedule import first_slot
from htcp_engine.search.construct.booking import Booking
from tests.problems import random_charges, random_problem


@pytest.mark.parametrize("seed", range(60))
def test_a_bookings_prices_and_times_are_the_evaluators(seed):
    asked = random_problem(seed)
    evaluator, charges = Evaluator(asked), random_charges(asked, seed, most=5)
    booking = Booking(evaluator, charges[::-1])
    gain = evaluator.evaluate(charges).cost - evaluator.evaluate(()).cost
    assert sum(booking.prices) == pytest.approx(gain, abs=1e-9)
    for count in range(len(charges), -1, -1):
        booking.undo_to(count)
        for load in map(evaluator.load_of, charges):
            assert booking.slot(load) == first_slot(evaluator, booking.charges, load)
