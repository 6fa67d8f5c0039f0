"""Whether a roll proves anything, and the verdict."""
