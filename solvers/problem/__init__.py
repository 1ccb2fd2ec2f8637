"""A model together with values, forcing and actions, assembled into a system to integrate."""
