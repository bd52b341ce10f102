"""Why a line waits, and where it could go."""
