"""Dimensional results of a lot, or of a run's first shot."""
