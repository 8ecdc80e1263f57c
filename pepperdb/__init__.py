"""Domain-level reaction enumeration in a SQLite library."""
