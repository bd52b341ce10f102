"""What a planner does to a project. Each function takes a project and gives a new one."""
