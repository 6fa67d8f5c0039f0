"""How readings arrive: gauges, files and a virtual bench."""
