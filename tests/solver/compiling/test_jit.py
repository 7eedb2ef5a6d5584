import subprocess
import sys

OWN_FUNCTION = """
import numba, ccttp.compiling.jit

names = {}
exec("def double(x): return 2 * x", names)
assert names["double"].__module__ is None
print(numba.njit(names["double"])(21))
"""


def test_a_users_function_with_no_module_compiles_and_is_not_announced():
    done = subprocess.run([sys.executable, "-c", OWN_FUNCTION], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("42\n", "")
