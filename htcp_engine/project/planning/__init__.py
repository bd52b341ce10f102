"""Planning a project with a search method: afresh, again from now, or as a trial."""
