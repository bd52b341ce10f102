import pytest

from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.genetic.candidate_sets import LineStock, groups
from tests.makers import furnace, line, problem, settings
from tests.published import article_sample


def groups_of(asked):
    evaluator = Evaluator(asked)
    return groups(evaluator, LineStock(evaluator))


def names(group, lines):
    return frozenset(group.stock.specs[position].line.id for position in lines)


def test_the_sets_are_the_articles_windows_ranked_by_weight_over_days():
    asked = article_sample()
    for group in groups_of(asked):
        lines = [one for one in asked.lines if one.kind == group.kind]
        soaks, scores = [one.temperature_c for one in lines], {}
        for centre in range(min(soaks), max(soaks) + 1, 10):
            if inside := [one for one in lines if abs(one.temperature_c - centre) <= 50]:
                score = sum(one.weight_kg / (one.due - asked.start.date()).days for one in inside)
                scores[frozenset(one.id for one in inside)] = score
        found = list(group.ranked_sets())
        assert {names(group, one.lines): one.score for one in found} == pytest.approx(scores)
        assert [one.score for one in found] == pytest.approx(sorted(scores.values(), reverse=True))


def test_cooling_treatment_and_family_each_make_a_group():
    lines = [line("A"), line("B", cooling="oil"), line("C", treatment="temper"), line("D", family="x"), line("E")]
    found = {names(group, group.lines) for group in groups_of(problem(lines))}
    assert found == {frozenset(members) for members in ("AE", "B", "C", "D")}


def test_a_line_whose_range_lies_between_two_centres_still_gets_a_set():
    lines = [line("A"), line("B", temperature_c=905), line("C", temperature_c=920)]
    [group] = groups_of(problem(lines, settings(max_spread_c=2)))
    assert {names(group, one.lines) for one in group.ranked_sets()} == {frozenset(name) for name in "ABC"}


def test_lines_that_cannot_go_in_are_in_no_set():
    lines = [line("A"), line("HELD", on_hold=True), line("HEAVY", 6000), line("HOT", temperature_c=1200)]
    [group] = groups_of(problem(lines, settings(furnace(temperature_max_c=1000))))
    assert [names(group, one.lines) for one in group.ranked_sets()] == [{"A"}]


@pytest.mark.parametrize(("columns", "lots"), [({}, [625] * 4), ({"keep_together": True, "quantity": 2000}, [2000])])
def test_a_line_of_many_pieces_is_cut_into_a_few_lots_unless_it_must_stay_together(columns, lots):
    [group] = groups_of(problem([line("A", 2, **{"quantity": 5000} | columns)]))
    assert group.genes(group.lines).pieces.tolist() == lots
