"""Structures, canonical form, moves and rates: pure functions, no I/O."""
