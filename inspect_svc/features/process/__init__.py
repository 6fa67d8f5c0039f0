"""A part's control charts, capability and cavities."""
