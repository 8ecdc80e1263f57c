"""The files that are read and written, one module to a format."""
