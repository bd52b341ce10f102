"""Questions about the past and the plan. None changes the project."""
