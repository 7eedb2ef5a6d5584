"""Compiled code. Kernels see only arrays, scalars and named tuples of those, and cannot allocate."""
