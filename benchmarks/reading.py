"""The time to read a job and a page of the list, with 1,000 jobs stored and with 100,000."""

import random
import statistics
import time
from collections.abc import Callable

import rig

SIZES = (1_000, 100_000)
READS = 300
COPIED = (
    "instance_id, spec, spec_outline, status, attempts, started_at, finished_at, "
    "elapsed_s, iterations, evaluations, best_objective, result, trace"
)


def main() -> None:
    # Two services, read in turn, so that a change in the machine's speed falls on both alike.
    with rig.service(workers=1) as small, rig.service(workers=1) as large:
        paths = [fill(cluster, size) for cluster, size in zip((small, large), SIZES, strict=True)]
        print("| Read | 1,000 jobs | 100,000 jobs | Ratio |\n| --- | ---: | ---: | ---: |")
        for name in paths[0]:
            times: tuple[list[float], ...] = ([], [])
            for _ in range(READS):
                for cluster, path, seconds in zip((small, large), paths, times, strict=True):
                    url, started = path[name](), time.perf_counter()
                    cluster.api.get(url).raise_for_status()
                    seconds.append(time.perf_counter() - started)
            few, many = map(statistics.median, times)
            print(f"| {name} | {1000 * few:.1f} ms | {1000 * many:.1f} ms | {many / few:.2f} |")


def fill(cluster: rig.Cluster, size: int) -> dict[str, Callable[[], str]]:
    """Copies one real job, result and all. Returns what to read."""
    job = cluster.api.ended(cluster.api.submit(scenarios={"kind": "shifted", "set": "A"}))
    cluster.workers[0].stop()
    cluster.query(f"INSERT INTO jobs ({COPIED}) SELECT {COPIED} FROM jobs, generate_series(2, {size})")
    ids = [job_id for [job_id] in cluster.query("SELECT id FROM jobs")]
    return {
        "A job": lambda: f"/v1/jobs/{random.choice(ids)}",
        "Its result": lambda: f"/v1/jobs/{random.choice(ids)}/result",
        "The first page of 50": lambda: "/v1/jobs",
        "Any page": lambda: f"/v1/jobs?cursor={random.randint(60, size)}",
        "A page by instance": lambda: f"/v1/jobs?instance_id={job['instance_id']}",
        "A page by status, all match": lambda: "/v1/jobs?status=succeeded",
        "A page by status, none match": lambda: "/v1/jobs?status=failed",
        "`/metrics`": lambda: "/metrics",
    }


if __name__ == "__main__":
    main()
