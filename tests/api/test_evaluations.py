import ccttp
from tests.processes import EXAMPLE

INSTANCE = ccttp.read_instance(EXAMPLE)
TOUR = list(range(1, INSTANCE.city_count + 1))


def evaluate(api, tour, items, **spec):
    body = {"instance_id": api.upload(), "solution": {"tour": tour, "items": items}, **spec}
    return api.post("/v1/evaluations", json=body)


def test_an_evaluation_is_the_librarys(api):
    spec = {"scenarios": {"kind": "shifted", "set": "C", "delta": 8}, "objective": "conditional"}
    expected = ccttp.evaluate(INSTANCE, ccttp.Solution(tour=TOUR, items=[2, 5]), ccttp.ProblemSpec(**spec))
    assert evaluate(api, TOUR, [2, 5], **spec).json() == expected.model_dump()


def test_an_infeasible_solution_is_an_answer(api):
    response = evaluate(api, TOUR, list(range(1, INSTANCE.item_count + 1)))
    assert (response.status_code, response.json()["feasible"]) == (200, False)


def test_a_tour_that_repeats_a_city_is_refused(api):
    response = evaluate(api, [*TOUR[:-1], 2], [])
    assert response.status_code == 422
    assert response.json()["detail"] == "solution.tour: city 2 appears more than once"
