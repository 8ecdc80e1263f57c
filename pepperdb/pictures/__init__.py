"""Drawings of complexes, and plots."""
