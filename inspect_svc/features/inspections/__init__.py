"""Taking a roll or a measurement, and finding it again."""
