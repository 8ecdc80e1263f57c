"""From files and typed text to a checked system."""
