"""How far a bench can be trusted: its bench check, with the uncertainty budget, and its check gear."""
