"""A floor PC's link to the plant's server, at both ends."""
