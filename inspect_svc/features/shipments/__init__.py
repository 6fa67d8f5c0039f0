"""Shipments, and their certificates."""
