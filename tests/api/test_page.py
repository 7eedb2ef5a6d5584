from types import SimpleNamespace

import numpy as np
import pytest

import ccttp
from ccttp.experiments.exports import RunTrace
from ccttp_api.page.convergence import curves
from ccttp_api.page.drawing import MAX_CURVES, MAX_STOPS, draw
from tests.processes import EXAMPLE

VARIABLES = {"CCTTP_API_KEYS": "secret"}


def test_with_keys_the_pages_files_are_open_and_its_data_is_not(configured):
    api = configured.client()
    for path in ("/", "/docs", "/page/static/main.js", "/page/static/libraries/plotly.min.js"):
        assert api.get(path).status_code == 200
    for path in ("/page/jobs/1/drawing", "/page/experiments/1/convergence"):
        assert api.get(path).status_code == 401
    for path in ("missing.js", "libraries/redoc.standalone.js", "%2e%2e/files.py", "views"):
        assert api.get(f"/page/static/{path}").status_code == 404
    assert not any(path.startswith("/page") for path in api.read("/openapi.json")["paths"])


def test_the_pages_example_is_the_one_in_examples(configured):
    assert configured.client().get("/page/static/example.ttp").text == EXAMPLE.read_text()


def test_a_drawing_follows_the_tour():
    instance = ccttp.Instance(
        coordinates=[[0, 0], [3, 0], [3, 4], [0, 4]],
        profits=[1, 1, 1, 1],
        weights=[1, 1, 1, 1],
        item_cities=[2, 4, 4, 3],
        capacity=50,
        rent=1,
    )
    table = {"kind": "explicit", "probabilities": [0.75, 0.25], "weights": [[4, 1, 3, 9], [8, 5, 7, 9]]}
    drawing = drawn(instance, table, tour=[1, 4, 3, 2], items=[1, 2, 3])
    assert dict(drawing.route) == {
        "x": [0, 0, 3, 3],
        "y": [0, 4, 4, 0],
        "taken": [0, 2, 0, 1],
        "load": [0, 6, 6, 11],
    }
    assert dict(drawing.loads) == {
        "distance": [0, 4, 11, 14],
        "curves": {1: [0, 4, 8, 8], 2: [0, 12, 20, 20]},
    }


def test_a_large_drawing_keeps_the_extreme_scenarios_and_the_final_loads():
    sampled = {"kind": "sampled", "spread": 20, "count": 150}
    drawing = drawn(ccttp.generate(1500), sampled, tour=list(range(1, 1501)), items=list(range(1, 1500)))
    weights = [each.weight for each in drawing.result.scenarios]
    assert (len(drawing.loads.curves), len(drawing.loads.distance)) == (MAX_CURVES, MAX_STOPS)
    assert {np.argmin(weights) + 1, np.argmax(weights) + 1} <= drawing.loads.curves.keys()
    for number, curve in drawing.loads.curves.items():
        assert curve[-1] == pytest.approx(weights[number - 1])


def drawn(instance, scenarios, **solution):
    spec = ccttp.ProblemSpec(scenarios=scenarios)
    evaluation = ccttp.evaluate(instance, ccttp.Solution(**solution), spec)
    return draw(instance, spec, ccttp.Result.model_construct(**dict(evaluation)))


def test_a_convergence_curve_starts_once_every_run_has_a_value_and_ends_at_their_results():
    grid = SimpleNamespace(time_limit_s=1, place=lambda job: (job, 0, 0))
    runs = [[(0.001, 1, 10), (0.5, 9, 40)], [(0.02, 1, 20)], [(0.001, 1, 0), (1.01, 9, 90)]]
    [curve] = curves(grid, [RunTrace(job, points, 1, 9) for job, points in enumerate(runs)])
    assert 0.02 <= curve.time_s[0] < 0.025
    assert (curve.lower[0], curve.median[0], curve.upper[0]) == (5, 10, 15)
    assert (curve.median[-2], curve.median[-1], curve.time_s[-1]) == (20, 40, 1)
