"""Runs, their checks, and their molds."""
