"""How one run weighs packings: by the margin, by the rule, or by the rule only where that matters."""

from collections.abc import Callable

from ccttp.model.arrays import Flags
from ccttp.model.fitting.margin import OWN_VARIANCE, Margin

# A slow rule is asked about a packing that the margin refuses by less than this share of its k.
_DOUBT = 0.25


class Gauge:
    """Weighs by the margin, for a rule that equals its margin or has none."""

    margin_is_exact = True

    def __init__(self, true_load: Callable[[Flags], float], margin: Margin | None, limit: float) -> None:
        self._true_load, self.margin, self._limit = true_load, margin, limit

    def load(self, packed: Flags, would_be_best: bool) -> float:
        """The packing's load, which must fit in addition to enough scenarios; 0 if there is no margin."""
        return self.margin.load(packed) if self.margin else 0.0


class DirectGauge(Gauge):
    """Always asks the rule, which differs from its margin but is quick."""

    margin_is_exact = False

    def load(self, packed: Flags, would_be_best: bool) -> float:
        return self._true_load(packed)


class SparingGauge(Gauge):
    """Asks a slow rule only about a packing that would be the run's best, and that the rule might admit.

    Other packings are weighed by the margin, with the k that was true of the best packing.
    """

    margin_is_exact = False
    margin: Margin

    def load(self, packed: Flags, would_be_best: bool) -> float:
        load = self.margin.load(packed)
        if would_be_best and load - self._doubt(packed) <= self._limit:
            load = self._true_load(packed)
            if load <= self._limit:
                self.margin = self.margin.through(packed, load)
        return load

    def _doubt(self, packed: Flags) -> float:
        """How far the margin may overstate a load. The more items share the deviation, the less k varies."""
        _, deviation = self.margin.spread(packed)
        largest = float(self.margin.moments[packed, OWN_VARIANCE].max(initial=0)) / max(deviation**2, 1e-300)
        return _DOUBT * (abs(self.margin.deviations) + 1) * min(2 * largest + 0.01, 1) * deviation
