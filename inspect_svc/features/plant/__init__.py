"""The plant's name, time zone and paperwork settings."""
