import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import ccttp
from ccttp.model.generator import ITEM_TYPES
from tests.processes import CCTTP, EXAMPLE, environment, eventually, free_port, run

INSTANCE = ccttp.read_instance(EXAMPLE)


def test_json_is_all_that_solve_prints_and_is_the_librarys_result():
    options = "--scenarios c --delta 5 --alpha 0.6 --objective conditional --algorithm s5 --seed 4"
    done = run("solve", EXAMPLE, *options.split(), "--max-iterations=2", "--json")
    spec = ccttp.RunSpec(
        scenarios={"kind": "shifted", "set": "C", "delta": 5},
        alpha=0.6,
        objective="conditional",
        algorithm={"name": "s5"},
        seed=4,
        max_iterations=2,
    )
    printed = ccttp.Result.model_validate_json(done.stdout).model_dump(exclude={"statistics"})
    assert printed == ccttp.solve(INSTANCE, spec).model_dump(exclude={"statistics"})


def test_options_override_the_spec_file_and_keep_the_rest(invoke):
    spec = {"scenarios": {"kind": "shifted", "set": "A", "delta": 0}, "seed": 1, "time_limit_s": 0.1}
    result = json.loads(invoke("solve example --spec spec --scenarios B --seed 2 --json", spec=spec).stdout)
    assert result["statistics"]["seed"] == 2
    assert [scenario["probability"] for scenario in result["scenarios"]] == [0.1, 0.1, 0.2, 0.3, 0.3]
    assert len({scenario["weight"] for scenario in result["scenarios"]}) == 1


def test_the_summary_shows_which_scenarios_overflow(invoke):
    weights = [[1] * INSTANCE.item_count, [1e9] * INSTANCE.item_count]
    spec = {"scenarios": {"kind": "explicit", "probabilities": [0.75, 0.25], "weights": weights}}
    solution = ccttp.Solution(tour=list(range(1, INSTANCE.city_count + 1)), items=[1])
    done = invoke(
        "evaluate example solution --spec spec", spec=spec, solution=ccttp.format_solution(solution)
    )
    assert done.exit_code == 0
    assert "no; the load fits with probability 0.75" in done.stdout
    assert [line.split()[3] for line in done.stdout.splitlines()[-2:]] == ["yes", "no"]


@pytest.mark.parametrize("name", ["best.txt", "best.json"])
def test_the_solution_that_is_written_scores_what_was_printed(invoke, name):
    solved = invoke(f"solve example --time-limit 0.05 --json --output {name}")
    evaluation = json.loads(invoke(f"evaluate example {name} --json").stdout)
    assert evaluation.items() <= json.loads(solved.stdout).items()


def test_a_terminal_gets_a_progress_bar_and_a_pipe_gets_none(invoke):
    assert invoke("solve example --time-limit 0.2").stderr == ""
    screen, terminal = pty.openpty()
    command = [CCTTP, "solve", EXAMPLE, "--time-limit=0.5", "--json"]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, env=environment())
    os.close(terminal)
    with os.fdopen(screen, "rb", buffering=0) as shown:
        assert f"100%  best {json.loads(done.stdout)['objective']:.2f}".encode() in shown.read(10_000)


def test_ctrl_c_prints_the_best_so_far(start):
    solving = start("solve", EXAMPLE, "--time-limit=600", "--json")
    # The command takes over Ctrl-C before it loads the compiler.
    process = psutil.Process(solving.process.pid)
    eventually(lambda: any("llvmlite" in mapped.path for mapped in process.memory_maps()))
    os.kill(process.pid, signal.SIGINT)
    result = json.loads(solving.says(r"\{.*\}\n")[0])
    assert (result["feasible"], result["statistics"]["stop_reason"]) == (True, "stopped")
    assert solving.process.wait(60) == 0


@pytest.mark.parametrize("item_type", ITEM_TYPES)
def test_generate_writes_the_librarys_instance(invoke, item_type):
    line = f"generate --cities 9 --items-per-city 3 --item-type {item_type} --capacity-class 2 --seed 6"
    expected = ccttp.generate(9, items_per_city=3, item_type=item_type, capacity_class=2, seed=6)
    invoke(f"{line} --output made")
    assert Path("made").read_text() == invoke(line).stdout == ccttp.format_instance(expected)


@pytest.mark.parametrize(
    ("line", "content", "cause"),
    [
        ("solve missing", "", "missing: No such file"),
        ("solve .", "", "Is a directory"),
        ("solve given", EXAMPLE.read_text()[:900], "given: line "),
        ("solve example --alpha 1.5", "", "alpha: should be less than or equal to 1"),
        ("solve example --time-limit nan", "", "time_limit_s: "),
        ("solve example --algorithm magic", "", "algorithm.name: should be one of"),
        ("solve example --delta 3", "", "--delta needs shifted scenarios"),
        ("solve example --spec given", {"alfa": 1}, "alfa: unknown key"),
        ("solve example --spec given", "{\n,}", "given: line 2: not valid JSON"),
        ("solve example --spec given", [], "given: should be a JSON object"),
        (
            "solve example --spec given",
            {"scenarios": {"kind": "shifted", "probabilities": [0.1] * 5}},
            "scenarios.probabilities: probabilities must sum to 1",
        ),
        (
            "solve example --spec given",
            {"initial_solution": {"tour": [1], "items": []}},
            "initial_solution.tour",
        ),
        ("solve example --output missing/file", "", "missing/file: No such file"),
        ("solve example --output example", "", "would be overwritten"),
        ("solve example --plot tour.doc", "", "must end in one of .png"),
        ("solve example --server ftp://127.0.0.1", "", "must look like http://"),
        ("evaluate example given", "[1,2,2]\n[]\n", "city 2 appears more than once"),
        ("evaluate example given", "[1,2,x]\n[]\n", "given: line 1"),
        ("generate --cities 0", "", "cities"),
        ("generate --cities 5 --item-type heavy", "", "item_type"),
        ("generate --cities 5 --seed -1", "", "seed"),
        ("generate --cities 5 --output missing/file", "", "missing/file: No such file"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_bad_input_gets_status_2_and_one_message(invoke, line, content, cause):
    done = invoke(line, given=content)
    assert (done.exit_code, done.stdout) == (2, "")
    [message] = done.stderr.splitlines()
    assert cause in message


def run_without(packages, *arguments):
    script = f"import sys; sys.modules.update(dict.fromkeys({packages})); import ccttp_cli.__main__"
    return subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True)


def test_help_loads_neither_the_library_nor_the_service():
    assert "solve" in run_without(["ccttp", "pydantic", "sqlalchemy"], "--help").stdout


def test_without_the_server_extra_the_local_commands_work_and_the_others_say_what_is_missing():
    server = ["alembic", "celery", "fastapi", "psutil", "psycopg", "pydantic_settings", "sqlalchemy"]
    assert "Objective" in run_without(server, "solve", EXAMPLE, "--time-limit=0.05").stdout
    assert "'.[plot]'" in run_without(["matplotlib"], "solve", EXAMPLE, "--plot=tour.png").stderr
    assert "cannot reach" in run_without(server, "jobs", "list", f"--server=127.0.0.1:{free_port()}").stderr
    for name in ("serve", "api", "worker", "migrate"):
        assert "pip install '.[server]'" in run_without(server, name).stderr


def test_a_run_with_no_time_to_search_does_not_read_as_advice_to_stay_at_home():
    printed = run("solve", EXAMPLE, "--visit=packed", "--time-limit=1e-9").stdout
    assert "Feasible   yes, but the search had not begun" in printed
    assert "Warning    The search had not begun" in printed
