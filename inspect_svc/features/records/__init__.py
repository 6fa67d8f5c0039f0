"""Saved rolls and measurements: how they are indexed, voided and counted."""
