"""How results leave: plain models in, bytes out."""
