"""Order files, settings, the project file and exports."""
