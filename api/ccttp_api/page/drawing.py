"""A job's solution as the page draws it. Computed here, so that the page holds no second model."""

from itertools import islice

from fastapi import APIRouter
from pydantic import BaseModel

from ccttp import Instance, ProblemSpec, Result
from ccttp.hosting.solutions import Stop, TourFigures
from ccttp_api.dependencies import Backend, JobId
from ccttp_api.solved import solved

MAX_CURVES = 100
MAX_STOPS = 1000

router = APIRouter(include_in_schema=False)


class Route(BaseModel):
    """Each list has an entry for each city of the tour, in order. `load` is the expected load on leaving."""

    x: list[float]
    y: list[float]
    taken: list[int]
    load: list[float]


class Unvisited(BaseModel):
    x: list[float]
    y: list[float]
    cities: list[int]
    names: list[str] | None


class Loads(BaseModel):
    """For each scenario shown, by its number from 1, the load that is carried from each `distance` on."""

    distance: list[float]
    curves: dict[int, list[float]]


class Drawing(BaseModel):
    result: Result
    route: Route
    unvisited: Unvisited
    stops: list[Stop]  # the first MAX_STOPS rows of the route
    loads: Loads


@router.get("/page/jobs/{job_id}/drawing")
def get_drawing(job_id: JobId, backend: Backend) -> Drawing:
    """The drawing includes its result, since a running job may have a better one a moment later."""
    instance, spec, result, _ = solved(backend.engine, job_id)
    return draw(instance, spec, result)


def draw(instance: Instance, spec: ProblemSpec, result: Result) -> Drawing:
    figures = TourFigures(instance, spec, result)
    changes = figures.load_changes(MAX_STOPS)
    curves = {
        scenario + 1: figures.loads(scenario)[changes].tolist()
        for scenario in sorted(figures.scenarios(MAX_CURVES))
    }
    (x, y), (other_x, other_y) = figures.points.T.tolist(), figures.unvisited_points.T.tolist()
    names = [instance.city_names[city] for city in figures.unvisited] if instance.city_names else None
    return Drawing(
        result=result,
        route=Route(x=x, y=y, taken=figures.taken.tolist(), load=figures.expected_loads.tolist()),
        unvisited=Unvisited(x=other_x, y=other_y, cities=(figures.unvisited + 1).tolist(), names=names),
        stops=list(islice(figures.stops(), MAX_STOPS)),
        loads=Loads(distance=figures.travelled[changes].tolist(), curves=curves),
    )
