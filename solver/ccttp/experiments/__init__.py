"""Experiments: many runs, and their comparison."""
