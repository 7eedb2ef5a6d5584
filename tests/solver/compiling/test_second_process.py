import gc
import os

import numba
import pytest

from ccttp.compiling.second_process import sharing_compilation


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1}, raising=False)


def compile_something():
    numba.njit(lambda: 1)()


def test_the_program_runs_once_and_only_if_something_is_compiled(tmp_path):
    mark, thresholds = tmp_path / "mark", gc.get_threshold()
    program = f"import ccttp; open({str(mark)!r}, 'a').write('x')"
    with sharing_compilation(program):
        pass
    assert not mark.exists()
    with sharing_compilation(program):
        compile_something()
        compile_something()
    assert mark.read_text() == "x"
    assert gc.get_threshold() == thresholds


def test_a_program_that_fails_is_silent(capfd):
    with sharing_compilation("raise SystemExit('failed')"):
        compile_something()
    assert capfd.readouterr() == ("", "")


def test_an_interrupt_ends_the_program(tmp_path):
    pipe, pids = tmp_path / "pipe", []
    os.mkfifo(pipe)
    program = f"import os, time; os.write(os.open({str(pipe)!r}, 1), b'%d' % os.getpid()); time.sleep(600)"

    def interrupted():
        with sharing_compilation(program):
            compile_something()
            with pipe.open("rb", buffering=0) as file:
                pids.append(int(file.read(20)))
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    with pytest.raises(ProcessLookupError):
        os.kill(pids[0], 0)
