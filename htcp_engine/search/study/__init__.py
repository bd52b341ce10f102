"""The article's experiment, and its findings. This file imports neither, so that the findings need no numba."""
