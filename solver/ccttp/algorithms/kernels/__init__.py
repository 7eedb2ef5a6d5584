"""Compiled parts of the model that all built-in algorithms share: the pace and the margin."""
