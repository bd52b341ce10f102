"""The error whose message is written for the planner."""


class InputError(ValueError):
    """A file, a setting or a request is wrong. The message says where and why, and is shown as it is."""
