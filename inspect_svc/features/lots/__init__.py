"""Lots: their samples, their standing, their decisions and their certificates."""
