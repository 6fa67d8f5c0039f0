"""One file a gauge protocol."""
