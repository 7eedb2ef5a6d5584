"""An API and workers as separate processes, and an independent audit of every change to a job."""

import itertools
import signal
from collections import defaultdict

import httpx
import psycopg

from tests.processes import Running, eventually, free_port

ENDINGS = ("succeeded", "failed", "cancelled")
AUDIT = """
CREATE TABLE audit (
    position bigint GENERATED ALWAYS AS IDENTITY,
    job_id uuid, status text, unserved int, best_objective float8
);
CREATE FUNCTION audit() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    INSERT INTO audit (job_id, status, unserved, best_objective)
        VALUES (NEW.id, NEW.status, NEW.unserved, NEW.best_objective);
    RETURN NULL;
END $$;
CREATE TRIGGER audit AFTER INSERT OR UPDATE OF status, unserved, best_objective ON jobs
    FOR EACH ROW EXECUTE FUNCTION audit();
"""


class Cluster:
    """An API and its workers, on a database that must be migrated and hold no jobs."""

    def __init__(self, folder, database_url, broker_url, **variables):
        self.database_url, self.broker_url = database_url, broker_url
        self.workers = []
        self.api_process = None
        self._logs = (folder / f"{number}.log" for number in itertools.count())
        self._variables = {"CCTTP_DATABASE_URL": database_url, "CCTTP_BROKER_URL": broker_url, **variables}
        self._port = free_port()
        self.query(AUDIT)

    def query(self, sql, *parameters):
        with psycopg.connect(self.database_url, autocommit=True) as connection:
            cursor = connection.execute(sql, parameters or None)
            return cursor.fetchall() if cursor.description else None

    def start_api(self):
        self.api_process = Running(next(self._logs), "api", f"--port={self._port}", **self._variables)
        self.api = self.api_process.client()
        self.wait_until_ready()

    def start_worker(self, concurrency=1):
        worker = Running(next(self._logs), "worker", f"--concurrency={concurrency}", **self._variables)
        self.workers.append(worker)
        return worker

    def wait_until_ready(self):
        def ready():
            try:
                return self.api.get("/readyz").is_success
            except httpx.TransportError:
                return False

        eventually(ready)

    def live_workers(self):
        return [worker for worker in self.workers if worker.process.poll() is None]

    def holder(self, path, attempt):
        """The worker that made this attempt at a job, and the id of its child that did."""
        wanted = (path.rpartition("/")[2], f"attempt {attempt} started")
        return eventually(
            lambda: next(
                (
                    (worker, record["pid"])
                    for worker in self.workers
                    for record in worker.records()
                    if (record.get("job_id"), record["message"]) == wanted
                ),
                None,
            )
        )

    def breaches(self):
        """The jobs that did not end exactly once, or whose best plan ever got worse, with their history."""
        histories = defaultdict(list)
        for job_id, *change in self.query(
            "SELECT job_id, status, unserved, best_objective FROM audit ORDER BY position"
        ):
            histories[job_id].append(change)
        return {job_id: history for job_id, history in histories.items() if not is_sound(history)}

    def stop(self):
        for running in filter(None, (*self.workers, self.api_process)):
            running.process.send_signal(signal.SIGCONT)
            running.stop()


def is_sound(history):
    """A plan that leaves less unserved is better, whatever its objective. Any plan is better than none."""
    *before, last = [status in ENDINGS for status, *_ in history]
    ranks = [() if objective is None else (-unserved, objective) for _, unserved, objective in history]
    return last and not any(before) and ranks == sorted(ranks)
