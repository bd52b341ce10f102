"""What the imports of orders and of recipes share: the file beside what is read from it, and the questions."""
