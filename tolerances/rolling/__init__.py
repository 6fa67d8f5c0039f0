"""The double-flank test: from a trace to a verdict."""
