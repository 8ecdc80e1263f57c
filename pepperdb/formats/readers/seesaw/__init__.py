"""Seesaw circuits (Qian and Winfree, 2011)."""
