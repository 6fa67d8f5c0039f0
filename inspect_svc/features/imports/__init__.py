"""Dated results from before gearqc. They feed charts and capability, and release nothing."""
