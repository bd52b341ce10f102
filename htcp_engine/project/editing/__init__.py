"""Hand work on the plan, and advice for it."""
