"""A k-d tree, for the nearest points overall and in each quadrant.

The tree is implicit: node 1 is the root, node i has the children 2i and 2i + 1, and each halves its
range of `order`.
"""

from typing import NamedTuple

import numpy as np

from ccttp.compiling.bundles import bundle
from ccttp.compiling.jit import inline, kernel, subroutine
from ccttp.model.arrays import Floats, Ints

_LEAF_SIZE = 8
_ANY_QUADRANT = 4


@bundle
class KdTree(NamedTuple):
    points: Floats  # [point, 2], all distinct
    order: Ints
    ranges: Ints  # [node, 2]: its part of `order`
    boxes: Floats  # [node, 4]: least x, least y, greatest x, greatest y
    stack: Ints
    found: Ints  # a query's answer, nearest first
    found_squares: Floats


def new_tree(points: Floats, most_found: int) -> KdTree:
    """A tree whose nodes are still to be split."""
    nodes = 2 << (len(points) // _LEAF_SIZE).bit_length()
    ranges = np.zeros((nodes, 2), dtype=np.int32)
    ranges[1, 1] = len(points)
    return KdTree(
        np.ascontiguousarray(points),
        np.arange(len(points), dtype=np.int32),
        ranges,
        np.zeros((nodes, 4)),
        np.zeros(128, dtype=np.int32),
        np.zeros(most_found, dtype=np.int32),
        np.zeros(most_found),
    )


@kernel
def split_nodes(tree: KdTree, first: int, end: int) -> None:
    """Find the boxes of these nodes, and split each at the median of its longer side. Parents come first."""
    for node in range(first, end):
        low, high = tree.ranges[node, 0], tree.ranges[node, 1]
        for axis in range(2):
            least, greatest = np.inf, -np.inf
            for i in range(low, high):
                least = min(least, tree.points[tree.order[i], axis])
                greatest = max(greatest, tree.points[tree.order[i], axis])
            tree.boxes[node, axis], tree.boxes[node, axis + 2] = least, greatest
        if high - low > _LEAF_SIZE:
            taller = tree.boxes[node, 3] - tree.boxes[node, 1] > tree.boxes[node, 2] - tree.boxes[node, 0]
            middle = (low + high) // 2
            _select(tree, 1 if taller else 0, low, high - 1, middle)
            tree.ranges[2 * node, 0], tree.ranges[2 * node, 1] = low, middle
            tree.ranges[2 * node + 1, 0], tree.ranges[2 * node + 1, 1] = middle, high


@subroutine
def _select(tree: KdTree, axis: int, low: int, last: int, rank: int) -> None:
    """Hoare's selection: arrange order[low..last] around the point of this rank."""
    order, points = tree.order, tree.points
    while low < last:
        pivot = points[order[rank], axis]
        i, j = low, last
        while i <= j:
            while points[order[i], axis] < pivot:
                i += 1
            while points[order[j], axis] > pivot:
                j -= 1
            if i <= j:
                order[i], order[j] = order[j], order[i]
                i, j = i + 1, j - 1
        if j < rank:
            low = i
        if rank < i:
            last = j


@inline
def _touches(quadrant: int, left: float, bottom: float, right: float, top: float) -> bool:
    """Whether a box, relative to the query, reaches into a quadrant. Each quadrant owns one half-axis."""
    if quadrant == 0:
        return right > 0 and top >= 0
    if quadrant == 1:
        return left <= 0 and top > 0
    if quadrant == 2:
        return left < 0 and bottom <= 0
    return quadrant == _ANY_QUADRANT or (right >= 0 and bottom < 0)


@subroutine
def _nearest(tree: KdTree, query: int, quadrant: int, wanted: int) -> int:
    """Put up to `wanted` nearest points of a quadrant in `found`, and return their number. O(log n)."""
    x, y = tree.points[query, 0], tree.points[query, 1]
    count, radius = 0, np.inf
    tree.stack[0], depth = 1, 1
    while depth:
        depth -= 1
        node = tree.stack[depth]
        left, bottom = tree.boxes[node, 0] - x, tree.boxes[node, 1] - y
        right, top = tree.boxes[node, 2] - x, tree.boxes[node, 3] - y
        dx, dy = max(left, -right, 0.0), max(bottom, -top, 0.0)
        if dx * dx + dy * dy >= radius or not _touches(quadrant, left, bottom, right, top):
            continue
        if tree.ranges[node, 1] - tree.ranges[node, 0] > _LEAF_SIZE:
            axis = 1 if top - bottom > right - left else 0
            nearer = 2 * node + (tree.points[query, axis] > tree.boxes[2 * node, axis + 2])
            tree.stack[depth], tree.stack[depth + 1] = nearer ^ 1, nearer
            depth += 2
            continue
        for i in range(tree.ranges[node, 0], tree.ranges[node, 1]):
            point = tree.order[i]
            dx, dy = tree.points[point, 0] - x, tree.points[point, 1] - y
            square = dx * dx + dy * dy
            if square < radius and point != query and _touches(quadrant, dx, dy, dx, dy):
                count = min(count + 1, wanted)
                slot = count - 1
                while slot and tree.found_squares[slot - 1] > square:
                    tree.found[slot], tree.found_squares[slot] = (
                        tree.found[slot - 1],
                        tree.found_squares[slot - 1],
                    )
                    slot -= 1
                tree.found[slot], tree.found_squares[slot] = point, square
                if count == wanted:
                    radius = tree.found_squares[count - 1]
    return count


@kernel
def find_neighbours(tree: KdTree, first: int, end: int, per_quadrant: int, neighbours: Ints) -> None:
    """List the neighbours of order[first:end]: the nearest in each quadrant, then the nearest overall.

    The quadrants link clusters to each other, where the nearest points all lie in a point's own cluster.
    """
    wanted = neighbours.shape[1]
    for i in range(first, end):
        point, count = tree.order[i], 0
        for quadrant in range(0 if per_quadrant else _ANY_QUADRANT, _ANY_QUADRANT + 1):
            for k in range(_nearest(tree, point, quadrant, per_quadrant if quadrant < 4 else wanted)):
                is_new = count < wanted
                for earlier in range(count):
                    is_new &= neighbours[point, earlier] != tree.found[k]
                if is_new:
                    neighbours[point, count] = tree.found[k]
                    count += 1
