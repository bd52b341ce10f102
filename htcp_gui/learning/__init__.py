"""What the records teach: each finding with its evidence, and a button to adopt it."""
