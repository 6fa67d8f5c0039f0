"""Issued reports: their numbers, their signatures and their corrections. Other features declare the kinds."""
