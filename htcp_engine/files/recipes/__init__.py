"""Reads a shop's procedure sheet into recipes."""

from htcp_engine.files.recipes.reading import read_recipes

__all__ = ["read_recipes"]
