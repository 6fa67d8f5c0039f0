"""From what a customer has to the lots that it came from, and their sisters."""
