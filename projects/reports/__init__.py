"""Reports: their contents as plain blocks, and the writers that set them as PDF and Word files."""
