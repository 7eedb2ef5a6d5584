"""Comparing and exporting an experiment's runs. Importing this module imports SciPy, which takes a second."""

from ccttp.experiments.comparing import compare
from ccttp.experiments.exports import runs_as_csv
from ccttp.experiments.traces import FOLDER, traces_as_csv, traces_as_files

__all__ = ["FOLDER", "compare", "runs_as_csv", "traces_as_csv", "traces_as_files"]
