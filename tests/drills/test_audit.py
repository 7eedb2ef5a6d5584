import pytest

from ccttp import RunSpec
from ccttp_store import lifecycle
from tests.drills.cluster import Cluster

END = "status = 'cancelled', finished_at = now()"


@pytest.mark.parametrize(
    ("changes", "breaches"),
    [
        (["best_objective = 1", "best_objective = 2", END], 0),
        (["best_objective = 1"], 1),
        ([END, END], 1),
        (["best_objective = 2", "best_objective = 1", END], 1),
        (["best_objective = 2, unserved = 3", "best_objective = 1, unserved = 2", END], 0),
        (["best_objective = 1, unserved = 2", "best_objective = 2, unserved = 3", END], 1),
    ],
    ids=["sound", "never ends", "ends twice", "gets worse", "serves more for less", "serves less for more"],
)
def test_the_audit_notices(tmp_path, engine, empty_database_url, example_id, changes, breaches):
    cluster = Cluster(tmp_path, empty_database_url, broker_url="")
    lifecycle.submit(engine, example_id, RunSpec())
    for change in changes:
        cluster.query(f"UPDATE jobs SET {change}")
    assert len(cluster.breaches()) == breaches
