"""Hands out a sweep's tasks to workers, and runs workers as local processes."""

import multiprocessing
import os
import signal
import tempfile
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any, Protocol

from bladefea.study.task import NOT_DONE, Outcome, Task, failed, run_task

# A worker with nothing to do repeats another's solve only to take over at least this many of its cases.
_WORTH_A_SOLVE = 6
# A case whose worker dies is tried once more, since another case may have taken the memory.
_ATTEMPTS = 2
# Each worker needs the memory of a check, so there are no more than this by default.
_MOST_DEFAULT_WORKERS = 8
# Waiting is broken off this often, so that Ctrl+C is noticed on Windows.
_WAIT_S = 0.5
_THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
DIED = "The worker died each time it ran this case, most likely for want of memory. Use fewer workers."


class Pool(Protocol):
    """Named workers that run one task at a time."""

    def workers(self) -> list[str]: ...

    def start(self, worker: str, task: Task) -> None: ...

    def finished(self) -> list[tuple[str, Outcome | None]]:
        """Waits a moment for tasks to end. None stands for a worker's death."""


def run_tasks(pool: Pool, tasks: Iterable[Task]) -> Iterator[tuple[Task, Outcome]]:
    """Each task with its outcome, as it ends. Those of one model go to the worker that holds its solve."""
    by_model: dict[str, deque[Task]] = {}
    for task in sorted(tasks, key=lambda task: task.blade):
        by_model.setdefault(task.model, deque()).append(task)
    waiting = deque(sorted(by_model.values(), key=len, reverse=True))
    queues: dict[str, deque[Task]] = {}
    running: dict[str, Task] = {}
    deaths: Counter[str] = Counter()
    while waiting or running or any(queues.values()):
        workers = pool.workers()
        for gone in queues.keys() - workers:
            if left := queues.pop(gone):
                waiting.appendleft(left)
        for worker in workers:
            if worker not in running:
                queues[worker] = queues.get(worker) or (waiting.popleft() if waiting else _half_of_longest(queues))
                if queues[worker]:
                    running[worker] = queues[worker].popleft()
                    pool.start(worker, running[worker])
        for worker, outcome in pool.finished():
            task = running.pop(worker)
            if outcome is None:
                deaths[task.digest] += 1
            if outcome is None and deaths[task.digest] < _ATTEMPTS:
                queues.setdefault(worker, deque()).appendleft(task)
            else:
                yield task, outcome or Outcome(failed(NOT_DONE, DIED))


def _half_of_longest(queues: dict[str, deque[Task]]) -> deque[Task]:
    longest = max(queues.values(), key=len, default=deque())
    half = len(longest) // 2
    return deque(longest.pop() for _ in range(half if half >= _WORTH_A_SOLVE else 0))


def default_workers() -> int:
    """One for each core, up to a limit."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_DEFAULT_WORKERS)


class _Processes:
    """Each worker has its own pipe, so that its death disturbs no other. It starts with its first task."""

    def __init__(self, count: int, scratch: str) -> None:
        self._count = count
        self._scratch = scratch
        self._started: dict[str, tuple[BaseProcess, Any]] = {}
        self._busy: dict[Any, str] = {}

    def workers(self) -> list[str]:
        return [str(number) for number in range(self._count)]

    def start(self, worker: str, task: Task) -> None:
        if worker not in self._started:
            # Spawning is all that Windows has, and a forked copy of gmsh or BLAS is not safe anywhere.
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs, self._scratch), daemon=True)
            with _one_thread():
                process.start()
            theirs.close()
            self._started[worker] = process, ours
        pipe = self._started[worker][1]
        self._busy[pipe] = worker
        # If the worker has died, `finished` reports it.
        with suppress(OSError):
            pipe.send(task)

    def finished(self) -> list[tuple[str, Outcome | None]]:
        ended: list[tuple[str, Outcome | None]] = []
        ready: list[Any] = wait(list(self._busy), timeout=_WAIT_S)
        for pipe in ready:
            worker = self._busy.pop(pipe)
            try:
                ended.append((worker, pipe.recv()))
            except (EOFError, OSError):
                self._stop(worker)
                ended.append((worker, None))
        return ended

    def close(self) -> None:
        for worker in list(self._started):
            self._stop(worker)

    def _stop(self, worker: str) -> None:
        process, pipe = self._started.pop(worker)
        process.kill()
        process.join()
        pipe.close()


@contextmanager
def local_pool(count: int) -> Iterator[Pool]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        pool = _Processes(count, scratch)
        try:
            yield pool
        finally:
            pool.close()


@contextmanager
def _one_thread() -> Iterator[None]:
    """BLAS reads these as it loads, which in a new process can be before any of our code runs."""
    before = {name: os.environ[name] for name in _THREAD_SETTINGS if name in os.environ}
    os.environ.update(dict.fromkeys(_THREAD_SETTINGS, "1"))
    try:
        yield
    finally:
        for name in _THREAD_SETTINGS:
            del os.environ[name]
        os.environ.update(before)


def _serve(pipe: Any, scratch: str) -> None:
    """Runs tasks until the pipe closes, which it does even if the sweep is killed."""
    # The sweep handles Ctrl+C, and then stops its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tempfile.tempdir = scratch
    with suppress(EOFError, OSError):
        while True:
            pipe.send(run_task(pipe.recv()))
