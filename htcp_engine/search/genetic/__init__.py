"""The published method: candidate sets, then a genetic algorithm on each. See docs/article.md."""

from htcp_engine.search.genetic.planner import plan_ga, plan_iga

__all__ = ["plan_ga", "plan_iga"]
