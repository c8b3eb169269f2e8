"""The workers of a Dask distributed scheduler. A task carries its files, so they need no shared disk."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from bladefea.errors import AnalysisError, InputError
from bladefea.study.task import NOT_DONE, Outcome, Task, failed, forget, run_task
from bladefea.study.workers import DIED, Pool

# These are the longest wait for an answer, and the times between looks at the tasks and at the list of workers.
_CONNECT_S = 15
_POLL_S = 0.05
_REFRESH_S = 1.0
# An adaptive cluster starts workers only for tasks that wait, so this name stands in while there is no worker.
_ANY = ""


class _Cluster:
    def __init__(self, client: Any, address: str, announce: Callable[[str], None]) -> None:
        self._client = client
        self._address = address
        self._announce = announce
        self._futures: dict[str, Any] = {}

    def workers(self) -> list[str]:
        try:
            workers = sorted(self._client.nthreads())
        except Exception as error:
            raise self._lost(error) from None
        if not workers:
            self._announce("waiting for a worker to join the scheduler")
        return workers or ([] if self._futures else [_ANY])

    def start(self, worker: str, task: Task) -> None:
        # The worker is only a preference, so that the scheduler moves the task if the worker dies.
        where = {} if worker == _ANY else {"workers": [worker], "allow_other_workers": True}
        try:
            self._futures[worker] = self._client.submit(run_task, task, pure=False, **where)
        except Exception as error:
            raise self._lost(error) from None

    def finished(self) -> list[tuple[str, Outcome | None]]:
        until = time.monotonic() + _REFRESH_S
        while time.monotonic() < until:
            # Tasks are returned one at a time, so that each row is stored before the next can raise.
            if done := [worker for worker, future in self._futures.items() if future.done()]:
                return [(done[0], self._outcome(self._futures.pop(done[0])))]
            time.sleep(_POLL_S)
        return []

    def _outcome(self, future: Any) -> Outcome | None:
        from distributed import KilledWorker

        try:
            outcome: Outcome = future.result(timeout=_CONNECT_S)
        except KilledWorker:
            # The scheduler has already made its own attempts.
            return Outcome(failed(NOT_DONE, DIED))
        except TimeoutError:
            # The worker died before it had sent the row.
            return None
        except AnalysisError:
            raise
        except Exception as error:
            raise self._lost(error) from None
        return outcome

    def _lost(self, error: Exception) -> AnalysisError:
        return AnalysisError(
            f"{self._address}: the cluster stopped serving the sweep ({type(error).__name__}: {error}). Check that it "
            "is running, with bladefea on the scheduler and every worker; the same command then resumes."
        )


@contextmanager
def dask_pool(address: str, announce: Callable[[str], None]) -> Iterator[Pool]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. Run: python -m pip install "bladefea[dask]"') from None
    client: Any = Client
    advice = "Give the address that `dask scheduler` prints, such as tcp://HOST:8786."
    if not address.strip():
        raise InputError(f"--scheduler is empty. {advice}")
    try:
        client = client(address, timeout=_CONNECT_S, set_as_default=False)
    except ValueError as error:
        raise InputError(f"--scheduler {address}: not an address ({error}). {advice}") from None
    except (OSError, TypeError, RuntimeError) as error:
        raise AnalysisError(f"{address}: no Dask scheduler answers there ({error}). {advice}") from None
    try:
        yield _Cluster(client, address, announce)
        with suppress(Exception):
            client.run(forget, on_error="ignore")
    finally:
        with suppress(Exception):
            client.close(timeout=_CONNECT_S)
