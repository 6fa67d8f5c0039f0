"""What is true of gears. Pure: no I/O, no clock, no database."""
