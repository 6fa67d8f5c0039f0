"""Signed entries, their tables and caches, and their verification. It knows no feature."""
