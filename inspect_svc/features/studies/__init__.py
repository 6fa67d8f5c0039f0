"""Gauge studies and wear studies."""
