"""The version that records name."""

VERSION = "1.1.0"
