"""Release, results, and planning again when things change."""
