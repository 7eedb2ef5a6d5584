import json
import re
from pathlib import Path

import pytest

import ccttp


@pytest.fixture(autouse=True)
def server(api, monkeypatch):
    monkeypatch.setenv("CCTTP_SERVER", str(api.base_url))
    return api.base_url


def test_solving_on_a_server_prints_what_solving_here_prints(invoke, server):
    line = "solve example --scenarios A --algorithm s5 --max-iterations 2 --seed 3 --json"
    here, there = invoke(line), invoke(f"{line} --server {server}")
    assert json.loads(there.stdout) | {"statistics": None} == json.loads(here.stdout) | {"statistics": None}
    job_id = re.match(r"Job (\S+)", there.stderr)[1]
    shown = json.loads(invoke(f"jobs show {job_id} --wait --json").stdout)
    assert (shown["status"], shown["result"]) == ("succeeded", json.loads(there.stdout))


def test_a_running_job_is_listed_shown_and_cancelled(invoke, api, long_job):
    job_id = long_job.rpartition("/")[2]
    [_, row] = invoke("jobs list --status running").stdout.splitlines()
    assert (row.split()[0], row.split()[4]) == (job_id, "running")
    assert invoke(f"jobs cancel {job_id}").stdout.split()[0] == job_id
    shown = invoke(f"jobs show {job_id} --wait --output best").stdout
    assert "Status     cancelled" in shown
    assert f"Objective  {api.read(long_job)['best_objective']:.2f}" in shown
    assert ccttp.read_solution(Path("best")).tour == api.read(f"{long_job}/result")["tour"]


def test_a_job_with_no_solution_is_shown_but_writes_no_file(invoke, api, long_job):
    done = invoke(f"jobs show {api.submit().rpartition('/')[2]} --output best")
    assert (done.exit_code, "queued" in done.stdout, Path("best").exists()) == (1, True, False)


def test_an_unknown_job_is_bad_input(invoke):
    done = invoke("jobs cancel none")
    assert (done.exit_code, done.stderr) == (2, "Error: there is no job 'none'\n")
