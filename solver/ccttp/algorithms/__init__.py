"""The built-in algorithms, a folder each, and the registry in which they stand beside plug-ins.

A new one is a folder with its parameters, its driver and its kernels; an entry point in `pyproject.toml`; and
a place in `BUILT_IN`, by which `tests/solver/solving/test_solve.py` holds it to all that the others promise.
Once it is released, stored jobs hold its name and parameters, so those must stay valid.

Its class derives from `CompiledAlgorithm` and works on the `RunState` behind the `Run`, which trusts an
offered objective until the final evaluation. Its kernels use the decorators of `ccttp.compiling.jit`, and
each returns after about `SLICE` units of work, so that the search can look at the clock.
`call_slowest_kernels` and `call_other_kernels` get them compiled, in two processes, while the clock is
paused. Test each kernel against a slow, plain version.
"""

from ccttp.algorithms.anneal.parameters import Anneal
from ccttp.algorithms.paper.parameters import C5, S5, Ea

# In the order in which they are listed. Like plug-ins, they are found by entry point: see pyproject.toml.
BUILT_IN = (Anneal(), Ea(), S5(), C5())
DEFAULT_ALGORITHM = BUILT_IN[0]
