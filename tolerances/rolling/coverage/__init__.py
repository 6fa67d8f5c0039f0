"""Was the whole gear seen, and where on it is each reading? One file a kind of evidence."""
