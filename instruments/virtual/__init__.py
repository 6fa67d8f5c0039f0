"""A simulated bench that speaks the real protocols over a real port."""
