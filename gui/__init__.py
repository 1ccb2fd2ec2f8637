"""All the Qt: the window, its forms and plots, background jobs and undoable edits."""
