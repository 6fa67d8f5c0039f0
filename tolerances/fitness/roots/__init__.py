"""Root stress by finite elements, and stronger teeth, after Kapelevich. Points are complex numbers, in mm."""
