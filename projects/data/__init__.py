"""Observations kept in a project, and what is derived from them."""
