"""Moves of a tour, by positions: 2-opt, Or-opt and the exchange of two segments."""

from typing import TypeAlias

from ccttp.compiling.jit import inline

# Two neighbouring segments in their new order, each as the old positions at which it is entered and left.
Move: TypeAlias = tuple[int, int, int, int]
NO_MOVE = (0, 0, 0, 0)


@inline
def span(move: Move) -> tuple[int, int]:
    """The first and the last position that a move changes. A move always swaps its two segments."""
    return min(move[2], move[3]), max(move[0], move[1])


@inline
def two_opt(here: int, there: int, bits: int) -> Move:
    """Reverse what lies between two positions, so that their cities are neighbours."""
    first, last = min(here, there) + (bits & 1), max(here, there) - 1 + (bits & 1)
    return (last, first + 1, first, first) if first < last else NO_MOVE


@inline
def shift(near: int, far: int, there: int, after: int) -> Move:
    """Put the segment from `near` to `far` after `there` (or before it), with `near` beside it."""
    low, high, cut = min(near, far), max(near, far), there - 1 + after
    entry, leaving = (near, far) if after else (far, near)
    if cut > high:
        return high + 1, cut, entry, leaving
    return (entry, leaving, cut + 1, low - 1) if cut < low - 1 else NO_MOVE


@inline
def or_opt(here: int, there: int, bits: int) -> Move:
    """Move one to three cities, in either direction, so that the city here is beside the one there."""
    others = max((bits >> 2 & 3) - 1, 0)
    return shift(here, here + others if bits & 2 else here - others, there, bits & 1)


@inline
def exchange(here: int, there: int, third: int) -> Move:
    """Swap two segments of any length, so that `there` follows `here`, and `third` precedes here + 1."""
    a, b, c = here, there - 1, third
    if (a < b) + (b < c) + (c < a) != 2:
        return NO_MOVE
    low, high = min(a, b, c), max(a, b, c)
    middle = a + b + c - low - high
    return middle + 1, high, low + 1, middle
