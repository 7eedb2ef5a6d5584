import json

import pytest

import ccttp
from ccttp.experiments.fleet import fleet_label, shortened
from ccttp.experiments.spec import resolved_for
from tests.solver.rounds import corner_shops

QUICK = {"runs": 2, "time_limit_s": 1, "max_iterations": 500, "seed": 1}
VANS = corner_shops(name="With vans", vehicles=[{"count": 2}])


def run(folder, instances, **keys):
    return ccttp.run_experiment(instances, ccttp.ExperimentSpec(**QUICK | keys), folder)


@pytest.mark.parametrize(
    ("instances", "keys", "meant"),
    [
        ([corner_shops()], {}, ("weighted", "all")),
        ([corner_shops()], {"serve_all": True}, ("nominal", "all")),
        ([corner_shops()], {"vehicles": [{}]}, ("nominal", "packed")),
        ([corner_shops(service_times=[0, 1, 1, 1])], {}, ("nominal", "all")),
        ([VANS], {}, ("nominal", "packed")),
        ([corner_shops(), VANS], {"objective": "weighted", "visit": "all"}, ("weighted", "all")),
    ],
)
def test_a_resolved_spec_and_its_runs_mean_the_same_when_read_back(instances, keys, meant):
    spec = resolved_for(instances, ccttp.ExperimentSpec(**keys))
    again = resolved_for(instances, ccttp.ExperimentSpec.model_validate_json(spec.model_dump_json()))
    job = ccttp.RunSpec.model_validate_json(next(spec.run_specs()).model_dump_json())
    for each in (spec, again, resolved_for(instances, job)):
        assert (each.objective, each.visit) == meant


def test_instances_with_different_defaults_are_refused(tmp_path):
    with pytest.raises(ccttp.InputError, match="visit: its default is `all` for Corner shops and `packed`"):
        run(tmp_path, [corner_shops(), VANS], objective="nominal")


def test_nothing_of_a_fleet_is_written_without_one(tmp_path):
    run(tmp_path, [corner_shops()], runs=1)
    for name in ("report.json", "report.csv", "report.md", "runs.csv", "journal.jsonl"):
        assert not any(word in (tmp_path / name).read_text() for word in ("leet", "vehicles", "infeasible"))


def test_a_report_names_its_fleet_and_its_folder_takes_no_other(tmp_path):
    vans = [{"name": "van", "count": 2, "unload_at": "Kirk", "max_trips": 2}]
    report = run(tmp_path, [corner_shops()], vehicles=vans)
    assert (report.objective, report.fleet) == ("nominal", "2 × van (max_trips 2, unload_at Kirk)")
    assert f"Fleet: {report.fleet}." in (tmp_path / "report.md").read_text().replace("\\", "")
    assert run(tmp_path, [corner_shops()], vehicles=vans) == report
    with pytest.raises(ccttp.InputError, match="differs in vehicles"):
        run(tmp_path, [corner_shops()], vehicles=[{}])


def test_a_run_that_leaves_required_items_gives_no_value_here_or_in_a_comparison(tmp_path):
    report = run(tmp_path, [corner_shops(), corner_shops(capacity=12)], vehicles=[{}], serve_all=True)
    for each in (report, ccttp.compare(tmp_path / "runs.csv")):
        short, ample = (cell.algorithms[0] for cell in each.cells)
        assert (short.values, short.seeds, short.infeasible, short.counts.succeeded) == ([], [], 2, 2)
        assert (len(ample.values), ample.infeasible, each.warnings) == (2, 0, [])
        assert "required items were left unserved" in each.cells[0].notes[0]
        assert each.fleet == "1 × vehicle; all must be served"
    [index] = (tmp_path / "iohprofiler").glob("*.json")
    assert json.loads(index.read_text())["function_id"] == 2


def test_runs_of_different_fleets_are_not_compared(tmp_path):
    for count in (1, 2):
        run(tmp_path / str(count), [corner_shops()], vehicles=[{"count": count}], runs=1, seed=count)
    with pytest.raises(ccttp.InputError, match="different fleets"):
        ccttp.compare([tmp_path / "1/runs.csv", tmp_path / "2/runs.csv"])


def test_long_labels_stay_distinct_when_shortened():
    specs = (ccttp.ExperimentSpec(vehicles=[*[{"capacity": 5}] * 50, {"count": count}]) for count in (1, 2))
    first, second = (shortened(fleet_label([], spec)) for spec in specs)
    assert first != second and len(first) < 250
