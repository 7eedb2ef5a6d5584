"""The routing engine's kernels."""
