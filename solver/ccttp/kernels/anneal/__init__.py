"""Kernels of `anneal`: routing on prices, packing, and annealing on the exact objective."""
