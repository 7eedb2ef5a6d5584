"""Runs on this machine's cores. Processes, not threads: part of a search is Python, and holds the GIL."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from itertools import islice
from typing import Any, NamedTuple

import cloudpickle

from ccttp.model.errors import InputError, described
from ccttp.model.instance import Instance
from ccttp.model.result import Result
from ccttp.solving.solve import solve
from ccttp.solving.spec import RunSpec

_LOOK_S = 0.1
# In a child: the event that stops its search.
_stop: Any = None


class Task(NamedTuple):
    job: int
    instance: Instance
    spec: RunSpec


def run_tasks(
    tasks: Iterable[Task], workers: int, stop: threading.Event
) -> Iterator[tuple[int, Result | str]]:
    """Run the tasks, and yield each job with its result or why it failed. Stopped jobs are left out."""
    waiting = (task for task in tasks if not stop.is_set())
    outcomes = (
        ((task.job, _run(task, stop)) for task in waiting)
        if workers == 1
        else _in_children(waiting, workers, stop)
    )
    for job, outcome in outcomes:
        if isinstance(outcome, str) or outcome.statistics.stop_reason != "stopped":
            yield job, outcome


def _run(task: Task, stop: threading.Event | None = None) -> Result | str:
    try:
        return solve(task.instance, task.spec, stop=stop or _stop)
    except (Exception, SystemExit) as error:
        return described(error)


def _run_pickled(job: int, instance: Instance, spec: bytes) -> Result | str:
    try:
        return _run(Task(job, instance, pickle.loads(spec)))
    except Exception as error:
        return f"its algorithm could not be loaded in another process: {described(error)}"


def _pickled(spec: RunSpec) -> bytes:
    """The spec as bytes, by cloudpickle: pickle cannot send an algorithm from a notebook or a function."""
    try:
        return bytes(cloudpickle.dumps(spec))
    except Exception as error:
        raise InputError(
            f"{spec.algorithm.name} cannot be sent to another process ({described(error)}); "
            "move it into a module, or use one worker",
            field="algorithms",
        ) from None


def _in_children(
    tasks: Iterator[Task], workers: int, stop: threading.Event
) -> Iterator[tuple[int, Result | str]]:
    """Run the tasks in child processes. Each has its own pool, so that a killed child loses only its run."""
    context = multiprocessing.get_context("spawn")
    stopping = context.Event()

    def new_pool() -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, context, _start_child, (stopping,))

    idle = [new_pool() for _ in range(workers)]
    busy: dict[Future[Result | str], tuple[int, ProcessPoolExecutor]] = {}
    try:
        while True:
            for task in islice(tasks, len(idle)):
                spec, pool = _pickled(task.spec), idle.pop()
                busy[pool.submit(_run_pickled, task.job, task.instance, spec)] = (task.job, pool)
            if not busy:
                return
            if stop.is_set():
                stopping.set()
            for future in wait(busy, _LOOK_S, FIRST_COMPLETED).done:
                job, pool = busy.pop(future)
                idle.append(new_pool() if future.exception() else pool)
                if not future.exception():
                    yield job, future.result()
                elif not stop.is_set():
                    yield job, "its process died, as it does when the machine runs out of memory"
    finally:
        stopping.set()
        for pool in (*idle, *(pool for _, pool in busy.values())):
            pool.shutdown()


def _start_child(stopping: Any) -> None:
    global _stop
    _stop = stopping
    # Ctrl-C reaches the whole process group, and is the parent's to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
