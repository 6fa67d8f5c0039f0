"""From nothing to a first verdict."""
