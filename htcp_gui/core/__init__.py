"""What every part of the window rests on: the document, workers, preferences and the log."""
