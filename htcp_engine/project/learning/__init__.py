"""What the records teach: pass rates, recipes that are sensitive to their temperature, and real times."""
