"""How far a bench can be trusted: a guided series of rolls of one gear, and the uncertainty that they show."""
