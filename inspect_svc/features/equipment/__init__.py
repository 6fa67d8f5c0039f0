"""Masters, gauges and gauge blocks, and their calibrations."""
