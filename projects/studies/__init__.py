"""Studies: plain functions from a scenario and settings to a typed result."""
