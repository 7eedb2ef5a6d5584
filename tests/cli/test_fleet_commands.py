"""What the commands print and write for a fleet, here and on a service."""

import csv
import json
import re
from pathlib import Path

import pytest

import ccttp
from ccttp_cli import fleet_report
from tests.cli.street import DAY, LOADS, NUMBERS, PLAN, SITES
from tests.solver.rounds import corner_shops

SEARCH = "--max-iterations 200 --time-limit 60 --seed 1"
SOLVE = f"solve sites {DAY} --vehicles 2 --serve-all {SEARCH}"
EVALUATE = f"evaluate sites plan {DAY} --vehicles 2"
ONE_TRIP = f"sites {NUMBERS} --vehicles 1 --serve-all"
VRP = """NAME : three
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 1 1
3 0 5
DEMAND_SECTION
1 0
2 6
3 6
DEPOT_SECTION
1
-1
EOF
"""
THOP = """PROBLEM NAME: line
KNAPSACK DATA TYPE: uncorrelated
DIMENSION: 4
NUMBER OF ITEMS: 2
CAPACITY OF KNAPSACK: 10
MAX TIME: 15
MIN SPEED: 0.1
MAX SPEED: 1
EDGE_WEIGHT_TYPE: CEIL_2D
NODE_COORD_SECTION (INDEX, X, Y):
1 0 0
2 5 0
3 5 50
4 10 0
ITEMS SECTION (INDEX, PROFIT, WEIGHT, ASSIGNED NODE NUMBER):
1 7 1 2
2 99 1 3
"""


@pytest.fixture
def run(invoke):
    return lambda line, **files: invoke(line, **{"sites": SITES, "loads": LOADS, "plan": PLAN, **files})


def test_each_vehicles_day_is_printed_by_the_clock(run):
    printed = run(EVALUATE).stdout
    assert "Profit     150.00\nCost       61.50\nDistance   160.00\nVehicles   2 used, for 3 trips" in printed
    assert (
        """
vehicle 1: from 07:00 to 12:30, distance 80.00, cost 33.00
    Arrive  Leave  Load  Stop
  Trip 1: load 4.00 of 5; fits with probability 1
            07:00        Depot (start)
     07:30  07:45  4.00  Ash
     08:45  09:15  4.00  Tip (unload)
  Trip 2: load 4.00 of 5; fits with probability 1
     09:45  10:00  4.00  Elm
     10:30  11:00  4.00  Tip (unload)
     12:30               Depot (end)
"""
        in printed
    )
    assert not re.search("All fit|On time|UNSERVED", printed)


def test_a_wait_is_printed_with_its_end(run):
    sites = (
        SITES.replace("\n", ",\n")
        .replace("weight,", "weight,opens")
        .replace("Ash,10,0,50,4,", "Ash,10,0,50,4,08:00")
    )
    assert "07:30  08:15  4.00  Ash (wait until 08:00)" in run(EVALUATE, sites=sites).stdout


def test_the_probabilities_of_each_trip_and_of_the_whole_day_are_printed(run):
    printed = run(f"{EVALUATE} --scenarios loads --min-speed 10 --shift 6h40").stdout
    assert "yes; each trip fits with probability at least 0.9\n" in printed
    assert "with probability 0.8: allow for one of the 3 trips to overflow on about 20 days in 100" in printed
    assert "On time    all shifts and windows are kept with probability 0.8\n" in printed
    assert re.findall(r"Trip \d: .* probability (\S+)", printed) == ["0.9", "1", "0.9"]


def test_a_long_plan_is_printed_trip_by_trip(run, monkeypatch):
    monkeypatch.setattr(fleet_report, "MAX_STOPS", 2)
    monkeypatch.setattr(fleet_report, "MAX_TRIPS", 2)
    printed = run(EVALUATE).stdout
    assert re.search(
        r"vehicle 1 +07:00 +12:30 +80.00 +33.00 +1 +1 +4.00 +5.00 +1\n +2 .*\nand 1 more", printed
    )


def test_an_evaluation_names_what_is_unserved_first_and_is_no_error(run):
    done = run(f"{EVALUATE} --serve-all", plan={"tours": PLAN["tours"][1:]})
    assert done.exit_code == 0
    assert done.stdout.startswith("UNSERVED   2 required items are not served:\n           Ash, Elm\n")


def test_why_not_tells_of_shifts_and_windows(run):
    sites = (
        SITES.replace("\n", ",\n")
        .replace("weight,", "weight,closes")
        .replace("Elm,20,0,50,4,", "Elm,20,0,50,4,07:30")
    )
    line = f"evaluate sites plan {DAY} --shift 5h --why-not"
    plan = {"tours": [PLAN["tours"][1] | {"vehicle": "vehicle 1"}]}
    entries = json.loads(run(f"{line} --json", sites=sites, plan=plan).stdout)["why_not"]
    assert [(each["name"], each["reason"]) for each in entries] == [("Ash", "no_time"), ("Elm", "closed")]
    printed = run(line, sites=sites, plan=plan).stdout
    assert all(each["text"] in printed for each in entries)


def test_the_risk_check_lists_the_trips_from_the_riskiest(run):
    printed = run(f"risk sites plan {DAY} --vehicles 2 --serve-all --shift 8h --weights loads").stdout
    assert "All fit    with probability 0.8" in printed and "kept with probability 1\n" in printed
    assert re.findall(r"vehicle (\d) +(\d) +(\S+)", printed) == [
        ("1", "1", "0.90000"),
        ("2", "1", "0.90000"),
        ("1", "2", "1.00000"),
    ]


def test_every_output_is_a_solution_for_other_commands_and_a_warm_start(run):
    result = json.loads(run(f"{SOLVE} --json -o routes.csv -o result.json -o best.txt").stdout)
    # One vehicle makes two trips, and the other one: 160 km in 8 h, with 3 stops and 3 unloadings.
    assert (result["feasible"], result["objective"]) == (True, pytest.approx(150 - 6 * 10.25))
    rows = list(csv.DictReader(Path("routes.csv").read_text().splitlines()))
    assert {row["vehicle"] for row in rows} == {"vehicle 1", "vehicle 2"}
    for name in ("routes.csv", "result.json", "best.txt"):
        scored = json.loads(run(f"evaluate sites {name} {DAY} --vehicles 2 --serve-all --json").stdout)
        assert scored["tours"] == result["tours"]
        again = json.loads(run(f"{SOLVE} --time-limit 1e-6 --warm-start {name} --json").stdout)
        assert again["objective"] == result["objective"]
    again = run(f"{SOLVE} --time-limit 1e-6 --spec keys --json", keys={"initial_solution": result})
    assert json.loads(again.stdout)["objective"] == result["objective"]


def test_a_map_has_a_route_for_each_vehicle(invoke):
    shops = ccttp.format_instance(corner_shops(edge_weight_type="HAVERSINE", capacity=7))
    done = invoke(f"solve shops --vehicles 4 --serve-all {SEARCH} --json -o a.gpx -o a.geojson", shops=shops)
    kinds = [each["geometry"]["type"] for each in json.loads(Path("a.geojson").read_text())["features"]]
    assert 1 < len(json.loads(done.stdout)["tours"]) == Path("a.gpx").read_text().count("<rte>")
    assert kinds.count("LineString") == len(json.loads(done.stdout)["tours"])


@pytest.mark.parametrize("flag", ["", "--json"])
def test_a_solve_that_leaves_required_items_writes_its_files_and_ends_with_status_3(run, flag):
    done = run(f"solve {ONE_TRIP} --unload-at Tip {SEARCH} -o routes.csv --plot day.png {flag}")
    assert (done.exit_code, Path("routes.csv").exists(), Path("day.png").exists()) == (3, True, True)
    assert "Error: 2 required items are not served" in done.stderr
    assert len(json.loads(done.stdout)["unserved"]) == 2 if flag else done.stdout.startswith("UNSERVED")


def test_a_fleet_that_stays_at_home_passes_through_every_output(run):
    done = run(f"solve sites {DAY} --fixed-cost 999 {SEARCH} -o routes.csv -o best --plot day.png --why-not")
    assert (done.exit_code, "Vehicles   all stay at home" in done.stdout) == (0, True)
    for name in ("routes.csv", "best"):
        assert "Objective  0.00" in run(f"evaluate sites {name} {DAY}").stdout
    assert "with probability 1.0" in run(f"risk sites best {DAY} --spread 1 --samples 10").stdout


@pytest.mark.parametrize(
    ("content", "options", "objective"),
    [
        (VRP, "", -12),
        (VRP, "--rounding dimacs", -12.8),
        (VRP, "--rounding none", -10 - 8**0.5),
        (THOP, "", 7),
    ],
    ids=["vrp", "dimacs", "unrounded", "thop"],
)
def test_a_benchmarks_file_needs_no_option_and_has_no_clock(run, content, options, objective):
    printed = run(f"solve file {options} {SEARCH} --max-iterations 50000 -o result.json", file=content).stdout
    assert json.loads(Path("result.json").read_text())["objective"] == pytest.approx(objective)
    assert "from 0.00 to " in printed


@pytest.mark.parametrize(
    "line",
    [f"{SOLVE} --scenarios loads", f"solve file {SEARCH}", f"solve file --visit all {SEARCH}"],
    ids=["options", "the file's vehicles", "visit all"],
)
def test_a_server_solves_the_same_problem(run, api, line):
    file = THOP.replace("MAX TIME: 15", "MAX TIME: 200").replace("2 99 1 3", "2 99 11 3")
    here = run(f"{line} --why-not -o here.csv", file=file)
    there = run(f"{line} --why-not -o there.csv --server {api.base_url}")
    job_id = re.search(r"Job (\S+)", there.stderr)[1]
    shown = run(f"jobs show {job_id} --why-not --server {api.base_url}")
    texts = [re.sub(r"Run  .*", "", each.stdout) for each in (here, there, shown)]
    assert texts[0] == texts[1] and texts[2].endswith(texts[0])
    assert Path("here.csv").read_text() == Path("there.csv").read_text()


def test_a_job_that_leaves_required_items_says_so_in_the_list(run, api):
    done = run(f"solve {ONE_TRIP} --unload-at Tip {SEARCH} --server {api.base_url} --tag short")
    assert done.exit_code == 3
    assert "(2 unserved)" in run(f"jobs list --tag short --server {api.base_url}").stdout


@pytest.mark.parametrize("is_remote", [False, True])
def test_an_experiment_takes_the_options(run, request, is_remote):
    sites = {"file": "sites", "capacity": 5, "max_speed": 20, "rent": 6}
    grid = {"instances": [sites], "runs": 1, "max_iterations": 200, "time_limit_s": 60}
    where = f"--server {request.getfixturevalue('api').base_url}" if is_remote else "--workers 1"
    done = run(f"experiment grid {DAY.removeprefix(NUMBERS)} --vehicles 2 --serve-all {where}", grid=grid)
    assert done.exit_code == 0
    [row] = csv.DictReader(Path("grid-results/runs.csv").read_text().splitlines())
    assert float(row["objective"]) == pytest.approx(88.5)
