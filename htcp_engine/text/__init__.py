"""Messages as values, and figures, times and lists as the shop reads them."""
