"""Trying a change on a copy of the project, and comparing two plans."""
