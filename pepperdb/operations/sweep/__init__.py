"""`sweep`: one simulation for each combination of amounts, lengths and conditions."""
