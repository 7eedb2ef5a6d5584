"""A changed tour as a list of pieces of the kept one.

A piece is two numbers, the kept positions at which it is entered and left; a piece that runs backwards is
entered at the higher one. The first piece starts at 0, and the last ends at n.
"""

from ccttp.arrays import Longs
from ccttp.kernels.indexing import at, put
from ccttp.kernels.jit import inline, subroutine

MAX_PIECES = 96


@inline
def _split(pieces: Longs, count: int, position: int) -> tuple[int, int]:
    """Have a piece start at a position of the changed tour. Returns that piece, and the new count."""
    piece = 0
    while position > abs(at(pieces, 2 * piece + 1) - at(pieces, 2 * piece)):
        position -= abs(at(pieces, 2 * piece + 1) - at(pieces, 2 * piece)) + 1
        piece += 1
    if position == 0:
        return piece, count
    for slot in range(2 * count - 1, 2 * piece, -1):
        put(pieces, slot + 2, at(pieces, slot))
    entry = at(pieces, 2 * piece)
    step = 1 if at(pieces, 2 * piece + 1) > entry else -1
    put(pieces, 2 * piece + 1, entry + step * (position - 1))
    put(pieces, 2 * piece + 2, entry + step * position)
    return piece + 1, count + 1


@subroutine
def reversed_pieces(pieces: Longs, count: int, reversals: Longs, made: int, result: Longs) -> int:
    """Put in `result` the fewest pieces that give the tour after some reversals, and return their number.

    Returns 0 where they might be more than MAX_PIECES.
    """
    if count + 2 * made > MAX_PIECES:
        return 0
    for slot in range(2 * count):
        put(result, slot, at(pieces, slot))
    for reversal in range(made):
        first, last = at(reversals, 2 * reversal), at(reversals, 2 * reversal + 1)
        if first < last:
            low, count = _split(result, count, first)
            high, count = _split(result, count, last + 1)
            for offset in range(high - low):
                one, other = at(result, 2 * low + offset), at(result, 2 * high - 1 - offset)
                put(result, 2 * low + offset, other)
                put(result, 2 * high - 1 - offset, one)
    joined = 1
    for piece in range(1, count):
        if abs(at(result, 2 * piece) - at(result, 2 * joined - 1)) != 1:
            put(result, 2 * joined, at(result, 2 * piece))
            joined += 1
        put(result, 2 * joined - 1, at(result, 2 * piece + 1))
    return joined
