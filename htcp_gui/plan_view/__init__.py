"""What the board, the timetable and the charge panel share."""
