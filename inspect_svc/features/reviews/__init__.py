"""Fitness reviews, and their root stress."""
