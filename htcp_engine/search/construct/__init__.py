"""Builds and repairs plans one charge at a time, in Python: what every search starts from."""
