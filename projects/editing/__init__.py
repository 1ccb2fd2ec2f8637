"""Changing a model file: its tables, its faults, and the scenarios that use it."""
