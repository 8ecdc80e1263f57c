"""The schema, connections, reads and writes: all the SQL."""
