"""Sampling, control charts, capability and gauge studies."""
