"""The frame of the window: its tree, menus, files and preferences."""
