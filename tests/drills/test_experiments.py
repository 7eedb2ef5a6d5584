"""An experiment across separately started workers."""

import signal

from tests.drills.cluster import Cluster
from tests.processes import eventually
from tests.servers import migrated_database


def test_two_workers_share_an_experiment_and_one_finishes_it_when_the_other_leaves(
    servers, broker_url, tmp_path
):
    with migrated_database(servers) as database_url:
        cluster = Cluster(tmp_path, database_url, broker_url)
        try:
            workers = [cluster.start_worker(), cluster.start_worker()]
            cluster.start_api()
            for worker in workers:
                worker.says("ready")
            api = cluster.api
            body = {"algorithms": [{"name": "ea"}, {"name": "s5"}], "runs": 2, "time_limit_s": 2}
            path = api.post("/v1/experiments", json={"instance_ids": [api.upload()], **body}).headers[
                "Location"
            ]
            eventually(lambda: api.read(path)["counts"]["running"] == 2)
            eventually(lambda: cluster.query("SELECT count(best_objective) >= 2 FROM jobs")[0][0])
            workers[0].stop(signal.SIGTERM)

            assert api.ended(path)["counts"]["succeeded"] == 4
            assert all("attempt 1 started" in worker.log.read_text() for worker in workers)
            assert [len(each["values"]) for each in api.read(f"{path}/report")["cells"][0]["algorithms"]] == [
                2,
                2,
            ]
        finally:
            cluster.stop()
