"""The main window, its menus and its start. It assembles the other folders, and none imports it."""
