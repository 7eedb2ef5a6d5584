"""The way into the library for the service and the commands."""

import pkgutil
import subprocess
import sys

import ccttp.hosting


def imported_by(*modules):
    code = f"import sys, {', '.join(modules)}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", code], text=True).split())


def test_the_library_does_not_import_it():
    assert "ccttp.hosting" not in imported_by("ccttp")


def test_only_its_reports_import_scipy_and_nothing_imports_numba():
    names = [each.name for each in pkgutil.iter_modules(ccttp.hosting.__path__, "ccttp.hosting.")]
    names.remove("ccttp.hosting.reports")
    assert not {"numba", "scipy"} & imported_by(*names)
    assert "numba" not in imported_by("ccttp.hosting.reports")


def test_the_commands_import_none_of_the_library_until_one_runs():
    assert "ccttp" not in imported_by("ccttp_cli.main")
