"""Which files are of which finger, and which pairs of them are compared."""
