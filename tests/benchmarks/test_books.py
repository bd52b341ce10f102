import pytest

from htcp_engine import read_problem
from tests.benchmarks.books import KINDS, TRIPLET_KG, book, write_book


@pytest.mark.parametrize("kind", KINDS)
def test_a_book_is_read_back_as_it_was_made(kind, tmp_path):
    path = write_book(tmp_path, f"{kind}-90")
    assert read_problem(path, path.with_suffix(".toml")) == book(f"{kind}-90")


@pytest.mark.parametrize("kind", KINDS)
def test_the_seed_decides_the_lines_and_the_number_of_charges_does_not(kind):
    fixed = book(f"{kind}-30-p4")
    assert fixed.settings.planning.charges == 4
    assert fixed.lines == book(f"{kind}-30").lines != book(f"{kind}-30", seed=2).lines


def test_triplets_weigh_whole_loads_of_three():
    weights = [line.weight_kg for line in book("triplets-300").lines]
    assert sum(weights) == 100 * TRIPLET_KG
    assert TRIPLET_KG / 4 < min(weights) <= max(weights) < TRIPLET_KG / 2


@pytest.mark.parametrize("name", ["shop", "shop-0", "forge-30", "shop-30-4"])
def test_a_wrong_name_is_refused_with_the_kinds(name):
    with pytest.raises(ValueError, match="article, heavy"):
        book(name)
