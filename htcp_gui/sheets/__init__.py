"""What goes on paper: load sheets, run lists and reports, with their preview, printer and PDF."""
