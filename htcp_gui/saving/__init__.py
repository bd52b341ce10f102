"""Opening and saving projects, and everything that keeps work from being lost."""
