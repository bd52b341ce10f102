"""The planning methods. Importing this package loads neither numba nor HiGHS."""
