"""How the options, a sheet of vehicles, a spec and an instance together state a fleet."""

import json
from pathlib import Path

import click
import pytest

import ccttp
from ccttp_cli.experiment_file import load_experiment
from ccttp_cli.inputs import load_problem, problem_options
from tests.cli.street import NUMBERS, SITES
from tests.solver.rounds import corner_shops

SHEET = "name,count,capacity,shift\nvan,2,5,6h\ntruck,,9,\n"
TWO_KINDS = [{"name": "van", "max_duration": 6}, {"name": "truck", "capacity": 9}]


@pytest.fixture
def load(tmp_path, monkeypatch):
    """The instance and the spec that a line of options gives, in a folder that holds the given files."""
    monkeypatch.chdir(tmp_path)

    @click.command()
    @click.argument("file", type=Path)
    @problem_options
    def command(file, as_json, **options):
        return load_problem(file, **options)

    def load(line, **files):
        for name, content in {"sites": SITES, **files}.items():
            Path(name).write_text(content if isinstance(content, str) else json.dumps(content))
        return command.main(line.split(), standalone_mode=False)

    return load


def vehicles_of(spec):
    return [each.model_dump(exclude_defaults=True) for each in spec.vehicles]


def shops(**fields):
    return ccttp.format_instance(corner_shops(**fields))


def test_each_option_sets_its_key(load):
    times = "--start-time 07:30 --shift 8h --unload-time 0:15 --trips 2"
    places = "--end Ash --unload-at Tip --unload-at Depot"
    _, spec = load(f"sites {NUMBERS} --vehicles 3 {times} {places} --distance-cost 2 --fixed-cost 50")
    assert vehicles_of(spec) == [
        {"count": 3, "start_time": 7.5, "max_duration": 8, "unload_time": 0.25, "max_trips": 2}
        | {"end": "Ash", "unload_at": ["Tip", "Depot"], "distance_cost": 2, "fixed_cost": 50}
    ]


@pytest.mark.parametrize("option", ["--vehicles 1", "--serve-all", "--stop-time 0", "--start-time 0"])
def test_any_option_gives_a_fleet_and_its_defaults(load, option):
    _, spec = load(f"sites {NUMBERS} {option}")
    assert (vehicles_of(spec), spec.objective, spec.visit) == ([{}], "nominal", "packed")


def test_without_an_option_nothing_is_stated(load):
    assert load(f"sites {NUMBERS}")[1].model_fields_set == set()


def test_a_stated_objective_and_visit_hold_with_a_fleet(load):
    _, spec = load(f"sites {NUMBERS} --vehicles 2 --visit all --objective weighted")
    assert (spec.objective, spec.visit) == ("weighted", "all")


def test_the_stop_time_is_for_the_sites_that_the_sheet_gives_none(load):
    sites = "site,x,y,value,weight,stop time\nDepot,0,0,,,\nAsh,1,0,5,1,30min\nElm,2,0,5,1,\n"
    instance, _ = load(f"sites {NUMBERS} --stop-time 15min", sites=sites)
    assert instance.service_times[1:].tolist() == [0.5, 0.25]


def test_a_tip_holds_no_item_and_serving_all_needs_no_values(load):
    sites = "site,x,y,weight\nDepot,0,0,\nTip,5,0,\nAsh,1,0,4\n"
    instance, spec = load(f"sites {NUMBERS} --serve-all --unload-at Tip", sites=sites)
    assert (instance.item_names, spec.serve_all) == (("Ash",), True)
    keys = {"serve_all": True, "vehicles": [{"unload_at": "Tip"}]}
    assert load(f"sites {NUMBERS} --spec keys", sites=sites, keys=keys)[0].item_names == ("Ash",)


def test_an_option_fills_the_blank_cells_of_a_sheet_of_vehicles(load):
    _, spec = load(f"sites {NUMBERS} --vehicles fleet --shift 8h", fleet=SHEET)
    assert [(each.name, each.count, each.max_duration) for each in spec.vehicles] == [
        ("van", 2, 6),
        ("truck", 1, 8),
    ]


def test_a_number_that_every_vehicle_has_is_not_needed_and_is_said_to_be_unused(load, capsys):
    assert load("sites --max-speed 10 --rent 6 --vehicles fleet", fleet=SHEET)[0].capacity == 9
    assert "Warning" not in capsys.readouterr().err
    load(f"sites {NUMBERS} --vehicles fleet")
    assert "--capacity is not used" in capsys.readouterr().err
    assert load("shops --vehicles fleet", shops=shops(capacity=77))[0].capacity == 77


def test_a_faster_vehicle_of_a_sheet_slows_with_its_load_only_if_asked(load):
    fleet = "name,count,speed\nvan,1,50\ncart,1,\n"
    assert load(f"sites {NUMBERS} --vehicles fleet", fleet=fleet)[1].vehicles[0].min_speed == 50
    assert load(f"sites {NUMBERS} --vehicles fleet --min-speed 5")[1].vehicles[0].min_speed is None


def test_options_override_the_vehicles_of_a_spec_or_an_instance(load):
    expected = [each | {"max_duration": 8} for each in TWO_KINDS]
    _, spec = load(f"sites {NUMBERS} --spec keys --shift 8", keys={"vehicles": TWO_KINDS})
    assert vehicles_of(spec) == expected
    assert vehicles_of(load("shops --shift 8", shops=shops(vehicles=TWO_KINDS))[1]) == expected
    assert load("shops")[1].vehicles is None
    _, spec = load("shops --vehicles 4", shops=shops(vehicles=TWO_KINDS[:1]))
    assert vehicles_of(spec) == [TWO_KINDS[0] | {"count": 4}]


def test_a_sheet_replaces_the_vehicles_of_a_spec(load):
    _, spec = load(f"sites {NUMBERS} --spec keys --vehicles fleet", keys={"vehicles": [{}]}, fleet=SHEET)
    assert [each.name for each in spec.vehicles] == ["van", "truck"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--vehicles 0", "--vehicles: "),
        ("--vehicles 2.5", "--vehicles: '2.5' is not a whole number or a file"),
        ("--vehicles sites", "sites: line 1"),
        ("--shift soon", "--shift: 'soon' is no time"),
        ("--shift 0", "--shift: "),
        ("--trips 0", "--trips: "),
        ("--fixed-cost nan", "--fixed-cost: "),
        ("--unload-at Tap", "place to unload: there is no site 'Tap'"),
        ("--spec kinds --vehicles 3", "the spec has 2 kinds"),
        ("--vehicles fleet --shift 8h", "--shift would change nothing"),
        ("--vehicles fleet --end Tip", "--end: van does not return"),
        ("--spec wrong --shift 8h", "vehicles[0].shift"),
    ],
)
def test_what_is_wrong_or_contradictory_is_refused_by_name(invoke, options, message):
    files = {
        "kinds": {"vehicles": TWO_KINDS},
        "wrong": {"vehicles": [{"shift": 8}]},
        "fleet": "name,shift,returns\nvan,6h,no\n",
    }
    done = invoke(f"solve sites {NUMBERS} {options}", sites=SITES, **files)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr.splitlines()[-1]


def test_a_sheet_of_vehicles_is_not_overwritten(invoke):
    done = invoke(f"solve sites {NUMBERS} --vehicles fleet --output fleet", sites=SITES, fleet=SHEET)
    assert (done.exit_code, Path("fleet").read_text()) == (2, SHEET)


def test_in_an_experiment_the_options_change_each_instances_own_fleet(tmp_path):
    for name, vehicles in (("one", [{"count": 2}]), ("other", TWO_KINDS)):
        (tmp_path / name).write_text(shops(vehicles=vehicles))
    (path := tmp_path / "grid").write_text(json.dumps({"instances": ["one", "other"]}))
    (one, other), spec = load_experiment(path, tmp_path, max_trips=3)
    assert spec.vehicles is None
    assert [(each.count, each.max_trips) for each in (*one.vehicles, *other.vehicles)] == [
        (2, 3),
        (1, 3),
        (1, 3),
    ]
