import ccttp
from tests.processes import EXAMPLE

INSTANCE = ccttp.read_instance(EXAMPLE)
SOLUTION = ccttp.Solution(tour=list(range(1, INSTANCE.city_count + 1)), items=list(range(1, 101)))


def check(api, **fields):
    return api.post(
        "/v1/risk-checks", json={"instance_id": api.upload(), "solution": SOLUTION.model_dump(), **fields}
    )


def test_the_route_gives_what_the_function_gives(api):
    spec = {"distribution": "normal", "spread": 0.2, "relative": True, "samples": 1000, "seed": 3}
    expected = ccttp.check_risk(INSTANCE, SOLUTION, ccttp.RiskSpec(**spec))
    assert ccttp.Risk.model_validate(check(api, **spec).json()) == expected


def test_a_request_too_large_to_answer_at_once_is_told_how_much_would_do(api):
    response = check(api, spread=1, samples=3_000_000)
    assert response.status_code == 422
    assert response.json()["detail"].startswith("samples: with 100 packed items, at most 2,000,000")
