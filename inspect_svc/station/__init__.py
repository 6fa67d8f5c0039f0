"""Run the live bench: its states, its gauges and its screen."""
