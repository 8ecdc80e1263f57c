"""Enumeration that the tube steers: `k_fast="auto"`, and only what matters within a duration."""
