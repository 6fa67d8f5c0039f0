"""What a supplier's lots came to."""
