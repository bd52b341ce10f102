"""Random draws from the search's own generator."""

from htcp_engine.search.anneal.state import Search
from htcp_engine.search.jit.compiled import inner
from htcp_engine.search.jit.random import random_below, random_unit


@inner
def uniform(s: Search) -> float:
    return random_unit(s.random)


@inner
def below(s: Search, limit: int) -> int:
    return random_below(s.random, limit)


@inner
def chance(s: Search, probability: float) -> bool:
    return uniform(s) < probability


@inner
def coin(s: Search) -> bool:
    return uniform(s) < 0.5
