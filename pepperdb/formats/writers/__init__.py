"""From a network to a file, one module to a format."""
