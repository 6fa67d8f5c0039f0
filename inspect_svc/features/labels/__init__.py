"""A lot's label and a run's card."""
