"""The search where stops are optional or distances one-way, which Lin-Kernighan cannot handle.

There is no evolution. Successive halving anneals each tour as a `LinkedTour`, by three kinds of move:

- Ruin and recreate takes out a few strings of stops, and inserts them and nearby unvisited cities at their
  best places. Some go in at a loss, since cities may pay only together.
- Segments move by 2-opt, Or-opt and exchanges. Running sums in both directions allow for one-way distances.
- Up to three items anywhere are flipped, and their cities join or leave with them.

The capacity has a price that follows the load, as in the method of multipliers, and the best feasible tour
is kept. The rent is reckoned from expected weights, but the scenarios that fit are counted exactly.
"""
