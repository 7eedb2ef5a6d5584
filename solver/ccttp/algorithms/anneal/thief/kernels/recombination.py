"""The step of recombination: take an AB-cycle from another tour, descend, and keep the result if it gains."""

from ccttp.algorithms.anneal.thief.kernels.ab_cycles import Differences, next_cycle
from ccttp.algorithms.anneal.thief.kernels.descent import descend, keep_or_undo, rearrange
from ccttp.algorithms.anneal.thief.kernels.edge_assembly import Assembly, assemble
from ccttp.algorithms.anneal.thief.kernels.move_filter import MoveFilter, adopt_trial
from ccttp.algorithms.anneal.thief.kernels.priced_tour import value_after, value_of
from ccttp.algorithms.anneal.thief.tuning import ITERATED_SEARCH
from ccttp.compiling.jit import SLICE, kernel
from ccttp.compiling.randomness import Stream
from ccttp.tours.kernels.lin_kernighan import Candidates, Chain, Path

_REACH = ITERATED_SEARCH.reach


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
    """Try AB-cycles for one slice, and return how many were kept.

    `gains` are the least gain at which a cycle gets a descent, and the least at which the result is kept.
    """
    priced, counters, state = move_filter.priced, chain.counters, move_filter.state
    counters.work = counters.moves = state.work = assembly.counts.work = 0
    state.reach, taken = _REACH, 0
    while counters.work + state.work + assembly.counts.work < SLICE:
        length = next_cycle(differences, stream)
        if not length:
            break
        counters.moves += length
        count = assemble(assembly, priced, candidates, path, differences.cycle, length, move_filter.trial)
        if not count:
            continue
        state.work += 100 + len(path.tour) // 4
        before, value = value_of(priced), value_after(priced, move_filter.trial, count)
        if value - before > gains[0]:
            state.trial_segments = count
            adopt_trial(move_filter, value)
            rearrange(path, chain, move_filter)
            descend(candidates, path, chain, move_filter)
            is_better = state.segments > 1 and move_filter.state.value - before > gains[1]
            keep_or_undo(path, chain, move_filter, is_better)
            taken += is_better
    return taken
