"""A small town with a tip, for the tests of fleets on the service and the page."""

import ccttp

# Each site has half a load. The sheet has no values, so all must be served.
SITES = """site,x,y,weight,opens,closes
Depot,0,0,,,
Tip,0,6,,,
Mill,10,2,50,09:00,12:00
Kirk,12,8,50,,
Moor,-8,3,50,,
<b>Ford</b>,-10,9,50,,
"""
READING = {"capacity": 100, "max_speed": 30, "rent": 60, "serve_all": True, "places": ["Tip"]}
VAN = {"name": "van", "start_time": 7, "max_duration": 8, "unload_at": ["Tip"], "unload_time": 0.25}
TOURS = [
    {"vehicle": "van", "trips": [{"stops": [5, 6], "items": [3, 4]}, {"stops": [3, 4], "items": [1, 2]}]},
]
THOP = """PROBLEM NAME: lane
KNAPSACK DATA TYPE: uncorrelated
DIMENSION: 4
NUMBER OF ITEMS: 2
CAPACITY OF KNAPSACK: 10
MAX TIME: 40
MIN SPEED: 0.1
MAX SPEED: 1
EDGE_WEIGHT_TYPE: CEIL_2D
NODE_COORD_SECTION (INDEX, X, Y):
1 0 0
2 5 0
3 5 90
4 10 0
ITEMS SECTION (INDEX, PROFIT, WEIGHT, ASSIGNED NODE NUMBER):
1 20 2 2
2 90 2 3
"""
VRP = """NAME: cross
TYPE: CVRP
DIMENSION: 4
EDGE_WEIGHT_TYPE: EUC_2D
CAPACITY: 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 -3 4
4 1 -1
DEMAND_SECTION
1 0
2 10
3 10
4 10
DEPOT_SECTION
1
-1
"""


def upload_town(api, **options):
    """The town's description, once it is stored."""
    parameters = READING | {"stop_time": "10min"} | options
    return api.post("/v1/instances", params=parameters, content=SITES).raise_for_status().json()


def town():
    return ccttp.parse_instance(SITES, **READING)


def fleet(**changes):
    """A spec's keys. With two trips, one van can serve all."""
    return {"vehicles": [VAN | {"max_trips": 2} | changes], "serve_all": True}
