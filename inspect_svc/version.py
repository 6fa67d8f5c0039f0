"""The version that records name."""

VERSION = "1.0.0"
