"""Where runs happen: in this process, in a pool of processes, or on a Dask cluster."""

from __future__ import annotations

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any

from qaa_cli.errors import QaaError, import_extra, shorten

_CONNECT_SECONDS = 10


class _Deferred(Future[Any]):
    """Work that is done when its result is first asked for."""

    def __init__(self, work: Callable[[], Any]) -> None:
        super().__init__()
        self._work = work

    def result(self, timeout: float | None = None) -> Any:
        if not self.done():
            self.set_result(self._work())
        return super().result()


class Inline(Executor):
    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return _Deferred(lambda: fn(*args, **kwargs))


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    os.environ["OMP_NUM_THREADS"] = "1"


@contextmanager
def executor(jobs: int = 1, scheduler: str | None = None) -> Iterator[Executor]:
    if scheduler is not None:
        with _cluster(scheduler) as remote:
            yield remote
    elif jobs == 1:
        yield Inline()
    else:
        # Forking a process that has started Aer's threads can hang it.
        pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker)
        others = set(multiprocessing.active_children())
        try:
            yield pool
        except BrokenProcessPool as error:
            raise QaaError("a worker died, perhaps for lack of memory; lower --jobs") from error
        finally:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    distributed = import_extra("distributed", "dask")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise QaaError(
            f"no Dask scheduler answers at {shorten(address)}; give one as tcp://HOST:PORT"
        ) from error
    with client:
        if not client.nthreads():
            raise QaaError(f"the Dask scheduler at {shorten(address)} has no workers")
        try:
            yield client.get_executor(pure=False)
        except (distributed.KilledWorker, ImportError, OSError) as error:
            raise QaaError(
                f"the cluster could not finish ({shorten(error, 120)}); its workers need this "
                "version of qaa, and enough memory"
            ) from error
