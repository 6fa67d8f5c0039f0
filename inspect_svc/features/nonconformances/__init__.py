"""Nonconformance reports on lots and runs."""
