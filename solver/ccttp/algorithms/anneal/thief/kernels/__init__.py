"""The thief's kernels: iterated local search on prices, packing, and simulated annealing."""
