"""The compiled integrators and the loop that drives them across stops."""
