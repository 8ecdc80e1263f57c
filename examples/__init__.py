"""Example systems, which `pepperdb examples` copies out."""
