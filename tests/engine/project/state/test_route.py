from datetime import timedelta

from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import record_results
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.route import handovers, route_of, stops_of
from tests.makers import START, line, project
from tests.week import harden_and_temper, results_of


def split_route():
    lines = [line("H", quantity=3), line("T", temperature_c=600, quantity=3, after="H", due=START + timedelta(hours=5))]
    return state_of(project(lines, None, ("F1", {"H": 1}), ("F1", {"H": 2}), ("F1", {"T": 2})))


def test_any_step_leads_to_the_whole_route():
    assert route_of(split_route(), "H") == route_of(split_route(), "T") == ["H", "T"]


def test_the_stops_account_for_every_piece_of_every_step():
    stops = stops_of(split_route(), "H")
    assert [(stop.line.id, stop.pieces, stop.place.text) for stop in stops] == [
        *(("H", 1, "Draft 1"), ("H", 2, "Draft 2")),
        *(("T", 2, "Draft 3"), ("T", 1, "Waiting")),
    ]
    assert (stops[2].late, *map(str, stops[2].notes)) == (True, "1 h late.", "Gap 2 h.")


def test_pieces_are_handed_over_first_in_first_out():
    assert list(handovers(split_route(), "T")) == [(0, 2), (1, 2)]


def test_a_finished_step_says_where_the_missing_pieces_went():
    released = release(harden_and_temper(), [1])
    done = record_results(released, results_of(released, 1, retreat=1, scrapped=2))
    assert stops_of(state_of(done), "T")[0].notes[0].text == "Done, 1 to treat again as H-R1, 2 scrapped"
