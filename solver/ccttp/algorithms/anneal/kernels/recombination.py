"""The step of recombination: take an AB-cycle from another tour, descend, and keep the result if it gains."""

from ccttp.algorithms.anneal.kernels.ab_cycles import Differences, next_cycle
from ccttp.algorithms.anneal.kernels.descent import descend, keep_or_undo, rearrange
from ccttp.algorithms.anneal.kernels.edge_assembly import ASSEMBLY_WORK, Assembly, assemble
from ccttp.algorithms.anneal.kernels.move_filter import (
    FILTER_WORK,
    REACH,
    SEGMENTS,
    TRIAL_SEGMENTS,
    MoveFilter,
    adopt_trial,
)
from ccttp.algorithms.anneal.kernels.priced_tour import value_after, value_of
from ccttp.algorithms.anneal.tuning import TUNING
from ccttp.compiling.jit import SLICE, kernel
from ccttp.compiling.randomness import Stream
from ccttp.tours.kernels.lin_kernighan import MOVES, WORK, Candidates, Chain, Path

_REACH = TUNING.iterated_search.reach


@kernel
def recombine(
    candidates: Candidates,
    path: Path,
    chain: Chain,
    move_filter: MoveFilter,
    differences: Differences,
    assembly: Assembly,
    stream: Stream,
    gains: tuple[float, float],
) -> int:
    """One slice of cycles. Returns how many were taken.

    `gains` are the least for a child to be descended from, and the least for it to be kept.
    """
    priced, counters, counts = move_filter.priced, chain.counters, move_filter.counts
    counters[WORK] = counters[MOVES] = counts[FILTER_WORK] = assembly.counts[ASSEMBLY_WORK] = 0
    counts[REACH], taken = _REACH, 0
    while counters[WORK] + counts[FILTER_WORK] + assembly.counts[ASSEMBLY_WORK] < SLICE:
        length = next_cycle(differences, stream)
        if not length:
            break
        counters[MOVES] += length
        count = assemble(assembly, priced, candidates, path, differences.cycle, length, move_filter.trial)
        if not count:
            continue
        counts[FILTER_WORK] += 100 + len(path.tour) // 4
        before, value = value_of(priced), value_after(priced, move_filter.trial, count)
        if value - before > gains[0]:
            counts[TRIAL_SEGMENTS] = count
            adopt_trial(move_filter, value)
            rearrange(path, chain, move_filter)
            descend(candidates, path, chain, move_filter)
            is_better = counts[SEGMENTS] > 1 and move_filter.value[0] - before > gains[1]
            keep_or_undo(path, chain, move_filter, is_better)
            taken += is_better
    return taken
