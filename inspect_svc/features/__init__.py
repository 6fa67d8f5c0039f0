"""One folder for each thing that a user names. pyproject.toml gives their order; each imports only those below it."""
