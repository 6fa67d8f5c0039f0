"""The live bench, and its link to a plant server."""
