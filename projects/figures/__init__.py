"""Figures as data, and the painter that writes them to files."""
