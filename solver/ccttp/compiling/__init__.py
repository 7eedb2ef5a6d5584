"""Tools for writing kernels: compiled functions that take arrays, scalars and tuples, and cannot allocate."""
