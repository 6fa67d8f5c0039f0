"""Files that people attach to lots and parts."""
