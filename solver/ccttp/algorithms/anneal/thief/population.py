"""The members of an evolution, which any thread may read and change."""

import threading

import numpy as np

from ccttp.algorithms.anneal.thief.surrogate import Member


class Population:
    def __init__(self, twin_tolerance: float) -> None:
        """Two members whose values differ by at most `twin_tolerance` are twins, and only one is kept."""
        self.members: tuple[Member, ...] = ()  # best first
        self._twin_tolerance = twin_tolerance
        self._lock = threading.Lock()

    def draw(self, rng: np.random.Generator) -> Member:
        members = self.members
        return members[rng.integers(len(members))]

    def admit(self, member: Member, rival: Member | None = None) -> None:
        """Add a member in the place of its rival and its twins, unless one of those is better."""
        with self._lock:
            staying: list[Member] = []
            leaving: list[Member] = []
            for other in self.members:
                is_twin = abs(other.value - member.value) <= self._twin_tolerance
                (leaving if is_twin or other is rival else staying).append(other)
            if not (rival and rival.value >= member.value):
                staying.append(max([member, *leaving], key=lambda each: each.value))
                self.members = tuple(sorted(staying, key=lambda each: -each.value))

    def shrink(self, size: int) -> None:
        with self._lock:
            self.members = self.members[:size]
