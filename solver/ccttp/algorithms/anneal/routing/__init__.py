"""The engine for fleets, times, optional stops and one-way distances.

It anneals by ruin and recreate (Christiaens and Vanden Berghe, 2020): take a few strings of neighbouring stops
out of their trips, and insert them and some unvisited sites again, each at its best place. The paper's thief is
here a fleet of one vehicle that makes one trip.

- Time windows are never broken. Nor are capacities and shifts, if there can be several trips.
- A lone trip that chooses its items may exceed both, at prices that follow the excess, as in the method of
  multipliers. Its best feasible state is kept.
- Serving one more required item beats any saving.
- Each item has one weight, which slows the vehicle. What fits is decided by a margin and by the scenarios, and
  the model checks every plan before it becomes the run's best.
"""
