"""The engine for fleets, times, optional stops and one-way distances. `docs/anneal.md` has its method.

A plan passes between Python and the kernels as a script: see `scripts.py`. The kernels know one weight for
each item, which slows the vehicle, and decide what fits by a margin and by the scenarios. The model checks
every plan before it becomes the run's best.
"""
