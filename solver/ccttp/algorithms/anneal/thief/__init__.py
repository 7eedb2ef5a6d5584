"""The engine for the paper's problem: one tour through every city, whose distances are the same both ways.

It takes no new feature; those belong in `routing`.
"""
