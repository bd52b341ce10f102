"""Planning in the background, and the live plot of its search."""
