"""The model in plain Python, slow and obvious, to test the rest against. Cities and items count from 0."""

import math


def distance(instance, a, b):
    if a == b:
        return 0
    if instance.edge_weight_type == "EXPLICIT":
        return float(instance.distance_matrix[a][b])
    (xa, ya), (xb, yb) = instance.coordinates[a].tolist(), instance.coordinates[b].tolist()
    square = (xa - xb) ** 2 + (ya - yb) ** 2
    if instance.edge_weight_type == "CEIL_2D":
        return math.ceil(math.sqrt(square))
    if instance.edge_weight_type == "EUC_2D":
        return int(math.sqrt(square) + 0.5)
    if instance.edge_weight_type == "EXACT_2D":
        return math.sqrt(square)
    if instance.edge_weight_type == "DIMACS_2D":
        return math.floor(math.sqrt(100 * square)) / 10
    if instance.edge_weight_type == "HAVERSINE":
        return 6371 * _central_angle(*map(math.radians, (xa, ya, xb, yb)))
    if instance.edge_weight_type == "ATT":
        nearest = int(math.sqrt(square / 10) + 0.5)
        return nearest + (nearest < math.sqrt(square / 10))
    xa, ya, xb, yb = (
        math.radians(int(v) + (v - int(v)) / 0.6) * 3.141592 / math.pi for v in (xa, ya, xb, yb)
    )
    return int(6378.388 * _central_angle(xa, ya, xb, yb) + 1)


def _central_angle(xa, ya, xb, yb):
    haversine = math.sin((xa - xb) / 2) ** 2 + math.cos(xa) * math.cos(xb) * math.sin((ya - yb) / 2) ** 2
    return 2 * math.asin(math.sqrt(min(haversine, 1)))


def legs(instance, tour):
    tour = list(tour)
    return [distance(instance, a, b) for a, b in zip(tour, tour[1:] + tour[:1], strict=True)]


def travel_time(instance, weights, tour, items):
    load = time = 0
    for city, leg in zip(tour, legs(instance, tour), strict=True):
        load += sum(weights[item] for item in items if instance.item_cities[item] - 1 == city)
        time += leg / (
            instance.max_speed - (instance.max_speed - instance.min_speed) * load / instance.capacity
        )
    return time


def fitting(problem, items):
    """The probability and the weights of each scenario in which the items fit."""
    scenarios = zip(problem.probabilities.tolist(), problem.weights.tolist(), strict=True)
    return [(p, w) for p, w in scenarios if math.fsum(w[item] for item in items) <= problem.vehicle.limit]


def objective(problem, tour, items):
    """−∞ for a solution that is infeasible."""
    instance, scenarios = problem.instance, fitting(problem, items)
    fit = sum(p for p, _ in scenarios)
    if fit < problem.alpha - 1e-9:
        return -math.inf
    profit = sum(instance.profits[item] for item in items)
    rents = [(p, instance.rent * travel_time(instance, w, tour, items)) for p, w in scenarios]
    if problem.objective.name == "full_profit":
        return profit - sum(p * rent for p, rent in rents)
    weighted = sum(p * (profit - rent) for p, rent in rents)
    return weighted / fit if problem.objective.name == "conditional" else weighted
