"""What follows from a project: its lines, what is left of them, their routes, and the verdict on a change."""
