"""Reads a shop's procedure sheet into recipes."""

from htcp_engine.files.recipes.reading import Answers, Procedures, read_procedures
from htcp_engine.files.recipes.table import procedure_sheets

__all__ = ["Answers", "Procedures", "procedure_sheets", "read_procedures"]
