"""Questions answered from the stored graphs."""
