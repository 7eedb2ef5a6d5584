"""The paper's algorithms, kept faithful: fast, not cleverer.

The parts are those of Faulkner, Polyakovskiy, Schultz and Wagner (GECCO 2015):

- Pack ranks items by (profit / weight)^e over the distance still to travel, and adds each that leaves the
  solution feasible. A batch that lowers the objective is undone and halved, and Pack ends at a batch of 1.
- PackIterative tries an exponent and one a step to each side, moves to the best and halves the step, until
  the three values are within 0.1.
- BitFlip tries each item once, and Insertion moves each city to its best later place. Both go from the tour's
  end to its start, and keep only gains.
"""
