"""Solve the chance-constrained travelling thief problem.

The names exported here are the library's public surface; the modules behind them are not.
"""

from ccttp.errors import InputError
from ccttp.evaluation import evaluate
from ccttp.formats.instance import parse_instance, read_instance
from ccttp.formats.solution import format_solution, parse_solution, parse_solutions, read_solution
from ccttp.formats.ttp import format_instance
from ccttp.generator import generate
from ccttp.instance import Instance
from ccttp.result import Evaluation, Result, Solution
from ccttp.run import Progress
from ccttp.solving import compile_kernels, solve
from ccttp.spec import ProblemSpec, RunSpec
from ccttp.version import __version__

__all__ = [
    "Evaluation",
    "InputError",
    "Instance",
    "ProblemSpec",
    "Progress",
    "Result",
    "RunSpec",
    "Solution",
    "__version__",
    "compile_kernels",
    "evaluate",
    "format_instance",
    "format_solution",
    "generate",
    "parse_instance",
    "parse_solution",
    "parse_solutions",
    "read_instance",
    "read_solution",
    "solve",
]
