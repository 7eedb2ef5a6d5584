"""Random changes of a tour for Lin-Kernighan to repair, each as a list of reversals.

A cut is a position, and stands for the leg that leaves it.
"""

from typing import TypeAlias

from ccttp.arrays import Floats, Longs
from ccttp.kernels.indexing import at, put
from ccttp.kernels.jit import inline, subroutine
from ccttp.kernels.randomness import Stream, below, uniform
from ccttp.kernels.tours.chained import in_order, walk
from ccttp.kernels.tours.lin_kernighan import Candidates, Path

# In order, with the last repeated where there are fewer than four.
Cuts: TypeAlias = tuple[int, int, int, int]

# The share of kicks up to each kind; the rest are double bridges.
_STRETCH, _SPLICE, _TWO_OPT, _THREE_OPT = 0.15, 0.65, 0.69, 0.8
# The share of the last three kinds that has far cuts, and the share of those cuts that is at home.
_FAR, _HOME = 0.05, 0.2
_LONGEST_STRETCH, _LONGEST_WALK, _SPLICE_TRIES = 14, 40, 24


@inline
def _far_cut(legs: Floats, stream: Stream) -> int:
    """The first leg, the last, or the longest of a few: those that can be led anywhere at the least cost."""
    last = len(legs) - 2
    if uniform(stream) < _HOME:
        return last if below(stream, 3) == 0 else 0
    cut = below(stream, last + 1)
    for _ in range(1 << below(stream, 8)):
        other = below(stream, last + 1)
        cut = other if at(legs, other) > at(legs, cut) else cut
    return cut


@inline
def _stretch_cuts(candidates: Candidates, path: Path, stream: Stream) -> Cuts:
    """Around a short stretch, and beside a neighbour of one of its ends."""
    last = len(path.tour) - 2
    a = below(stream, last)
    b = min(a + 1 + below(stream, 1 + below(stream, _LONGEST_STRETCH)), last)
    c = walk(candidates, path, stream, a + 1 if below(stream, 2) else b, 1 + below(stream, 2))
    c = max(c - below(stream, 2), 0)
    return (a, a, a, a) if a <= c <= b else in_order(a, b, c, max(b, c))


@inline
def _splice_cuts(candidates: Candidates, path: Path, stream: Stream) -> Cuts:
    """Two cuts close together, which free a loop, and two close together elsewhere, which splice it in."""
    a = below(stream, len(path.tour) - 1)
    c = walk(candidates, path, stream, a, 2)
    a, c = min(a, c), max(a, c)
    for _ in range(_SPLICE_TRIES if c - a > 3 else 0):
        b = a + 1 + below(stream, c - a - 1)
        d = walk(candidates, path, stream, b, 1)
        if d < a or d > c:
            return in_order(a, b, c, d)
    return a, a, a, a


@inline
def _random_cuts(candidates: Candidates, path: Path, legs: Floats, stream: Stream, count: int) -> Cuts:
    """Cuts that lie close together, or of which some are far."""
    is_far = uniform(stream) < _FAR
    a = b = c = d = below(stream, len(path.tour) - 1)
    start, steps = a, 1 + below(stream, _LONGEST_WALK)
    for index in range(count):
        if is_far and (index == 0 or below(stream, 2)):
            cut = start = _far_cut(legs, stream)
            start += below(stream, 2)
        else:
            cut = walk(candidates, path, stream, start, steps if index else 0)
        a, b, c, d = (cut, cut, cut, cut) if index == 0 else (cut, a, b, c)
    a, b, c, d = in_order(a, b, c, d)
    # The first cut drawn has filled the places left over; move the repeats to the end.
    if b == a:
        b, c = c, d
    if b == a:
        b = d
    return (a, b, d, d) if c == b else (a, b, c, d)


@inline
def reversals_of(cuts: Cuts, turns: int, reversals: Longs) -> int:
    """Reverse all between the first cut and the last, and then turn its stretches back. Returns the count.

    Two cuts give a 2-opt move, and four a double bridge. With three, `turns` leaves one stretch reversed.
    """
    first, last = cuts[0], cuts[3]
    put(reversals, 0, first + 1)
    put(reversals, 1, last)
    count = 1
    for stretch in range(3 if cuts[1] < last else 0):
        if cuts[stretch] < cuts[stretch + 1] and (cuts[2] < last or turns != stretch):
            put(reversals, 2 * count, first + last + 1 - cuts[stretch + 1])
            put(reversals, 2 * count + 1, first + last - cuts[stretch])
            count += 1
    return count if first + 1 < last else 0


@subroutine
def draw_kick(
    candidates: Candidates, path: Path, legs: Floats, stream: Stream, reversals: Longs
) -> tuple[int, Cuts]:
    """Fill in a kick's reversals. Returns their number, which may be 0, and its cuts."""
    draw = uniform(stream)
    if draw < _STRETCH:
        cuts = _stretch_cuts(candidates, path, stream)
    elif draw < _SPLICE:
        cuts = _splice_cuts(candidates, path, stream)
    else:
        count = 2 + (draw >= _TWO_OPT) + (draw >= _THREE_OPT)
        cuts = _random_cuts(candidates, path, legs, stream, count)
    return reversals_of(cuts, below(stream, 3), reversals), cuts
