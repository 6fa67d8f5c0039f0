"""Stations as they are on record: their gauges, their bench settings, and what floor PCs last said."""
