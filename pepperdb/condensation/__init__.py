"""Shares, fates and condensed rates."""
