"""Composite errors and size, with their bounds."""
