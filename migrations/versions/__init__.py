"""One module to a format version."""
