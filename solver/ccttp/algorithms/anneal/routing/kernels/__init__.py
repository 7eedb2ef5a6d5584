"""The compiled search. `data.py` has its state, and `metropolis.py` the one kernel that Python calls."""
