"""A recorder's chart of a finished charge."""
