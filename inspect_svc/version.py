"""The version that records name."""

VERSION = "1.2.0"
