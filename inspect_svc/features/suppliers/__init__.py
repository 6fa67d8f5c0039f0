"""Suppliers and presses, and their audits."""
