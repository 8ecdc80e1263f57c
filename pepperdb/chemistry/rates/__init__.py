"""The rate models, one to a file.

A file's name is the value of `rates` that chooses it, and its `RATES` is a subclass of
`pricing.Rates`. Nothing else needs to change when a file is added.
"""
