"""VRPLIB, the format of the vehicle routing benchmarks: instances and their solutions."""
