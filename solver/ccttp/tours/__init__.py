"""Short tours, with no regard to items.

They come from chained Lin-Kernighan: a greedy start, chains of 3-opt moves over near and quadrant neighbours,
and double-bridge kicks.
"""
