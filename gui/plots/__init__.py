"""Figures and tables on screen."""
