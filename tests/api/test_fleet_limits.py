from tests.api.test_limits import assert_refused, file

VARIABLES = {"CCTTP_MAX_TRIP_ITEMS": "40"}


def test_a_fleets_trips_are_limited_by_the_number_of_items(configured):
    api = configured.client()
    largest = api.upload(file(11, 2))

    def submit(count):
        return api.post("/v1/jobs", json={"instance_id": largest, "vehicles": [{"count": count}]})

    assert submit(2).status_code == 202
    assert_refused(submit(3), 422, "TRIP_ITEMS")
    trips = [{"stops": [city], "items": []} for city in (2, 3, 4)]
    body = {"instance_id": largest, "solution": {"tours": [{"vehicle": "vehicle 1", "trips": trips}]}}
    assert_refused(api.post("/v1/evaluations", json=body | {"vehicles": [{}]}), 422, "TRIP_ITEMS")
    assert_refused(api.post("/v1/risk-checks", json=body | {"spread": 1}), 422, "TRIP_ITEMS")
