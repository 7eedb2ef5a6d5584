"""What the engines share: the clock, exact scores, regimes, the annealing loop and successive halving."""
