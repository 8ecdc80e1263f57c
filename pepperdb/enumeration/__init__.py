"""The frontier, fast neighbourhoods, SCCs, pairing and workers."""
