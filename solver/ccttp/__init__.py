"""Solve the chance-constrained travelling thief problem.

The names exported here are the library's public surface; the modules behind them are not.
"""

from ccttp.errors import InputError
from ccttp.evaluation import evaluate
from ccttp.experiments.local import run_experiment
from ccttp.experiments.report import ExperimentReport
from ccttp.experiments.spec import ExperimentSpec
from ccttp.formats.instance import parse_instance, read_instance
from ccttp.formats.scenarios import parse_scenarios, read_scenarios
from ccttp.formats.solution import format_solution, parse_solution, parse_solutions, read_solution
from ccttp.formats.ttp import format_instance
from ccttp.generator import generate
from ccttp.instance import Instance
from ccttp.result import Evaluation, Result, Solution
from ccttp.risk import Risk, RiskSpec, check_risk
from ccttp.run import Progress
from ccttp.solving import compile_kernels, solve
from ccttp.spec import ProblemSpec, RunSpec
from ccttp.version import __version__

__all__ = [
    "Evaluation",
    "ExperimentReport",
    "ExperimentSpec",
    "InputError",
    "Instance",
    "ProblemSpec",
    "Progress",
    "Result",
    "Risk",
    "RiskSpec",
    "RunSpec",
    "Solution",
    "__version__",
    "check_risk",
    "compile_kernels",
    "evaluate",
    "format_instance",
    "format_solution",
    "generate",
    "parse_instance",
    "parse_scenarios",
    "parse_solution",
    "parse_solutions",
    "read_instance",
    "read_scenarios",
    "read_solution",
    "run_experiment",
    "solve",
]
