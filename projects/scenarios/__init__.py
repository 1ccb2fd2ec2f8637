"""Scenarios, their interventions, and the project that holds them."""
