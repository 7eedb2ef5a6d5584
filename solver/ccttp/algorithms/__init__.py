"""The algorithms. A new one is one module, and its class in the union below."""

from typing import Annotated, get_args

from pydantic import Field

from ccttp.algorithms.anneal import Anneal
from ccttp.algorithms.base import Algorithm
from ccttp.algorithms.ea import Ea
from ccttp.algorithms.restarts import C5, S5

_Algorithms = Anneal | Ea | S5 | C5

AlgorithmSpec = Annotated[_Algorithms, Field(discriminator="name")]
ALGORITHMS: dict[str, type[Algorithm]] = {
    algorithm.model_fields["name"].default: algorithm for algorithm in get_args(_Algorithms)
}
DEFAULT_ALGORITHM = Anneal()
