"""Instances, problems and solutions, and their figures. It uses NumPy, and compiles nothing."""
