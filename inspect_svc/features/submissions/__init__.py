"""All that a customer asks for to approve a mold, in one download."""
