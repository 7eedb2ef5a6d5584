"""The engine for the paper's problem: one tour through every city, whose distances are the same both ways.

New features belong in the `routing` engine, not here.
"""
