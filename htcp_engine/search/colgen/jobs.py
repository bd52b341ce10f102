"""The jobs that the hybrid method runs on each subproblem."""

from collections.abc import Callable

from htcp_engine.search.colgen.bin_packing import is_bin_packing, pack_bins
from htcp_engine.search.colgen.column_generation import generate_columns
from htcp_engine.search.colgen.compact import slot_types, solve_compact
from htcp_engine.search.colgen.group import Packing
from htcp_engine.search.colgen.local_search import LocalSearch
from htcp_engine.search.colgen.subproblem import Steps, Subproblem

_COLUMN_GENERATION_SHARE, _RELAXATION_SHARE, _BIN_PACKING_SHARE = 0.25, 0.3, 10  # effort, where local search has 1
_LEAST_GAP_SHARE = 0.3
_MOST_RELAXED_VARIABLES = 10_000


def hybrid_jobs(subproblem: Subproblem) -> list[tuple[Steps, float]]:
    local_search = LocalSearch(subproblem)
    jobs: list[tuple[Steps, float]] = [
        (local_search.steps(), 1),
        (generate_columns(subproblem, local_search.take, _LEAST_GAP_SHARE), _COLUMN_GENERATION_SHARE),
        (_solve_relaxation(subproblem, local_search.take), _RELAXATION_SHARE),
    ]
    if is_bin_packing(subproblem):
        jobs.append((pack_bins(subproblem, local_search.take), _BIN_PACKING_SHARE))
    return jobs


def _solve_relaxation(subproblem: Subproblem, take: Callable[[Packing], None]) -> Steps:
    """The relaxed compact form. Where lines have many pieces, its bound is tight and its solution a good start."""
    if subproblem.group.units.max() > 1:
        types = slot_types(subproblem.group, subproblem.count, _MOST_RELAXED_VARIABLES, relaxed=True)
        if types is not None:
            yield from solve_compact(subproblem, types, take, relaxed=True, mip_max_nodes=100, mip_rel_gap=1e-4)
