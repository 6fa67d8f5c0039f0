"""The service: store, workflows, pages, API and commands."""
