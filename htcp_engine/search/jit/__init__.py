"""All use of numba: see docs/numba.md. Importing this package, or its `store`, does not import numba."""
