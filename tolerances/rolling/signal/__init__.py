"""What the gauge really gave: its noise and step, its fresh readings, and when the gear was at rest."""
