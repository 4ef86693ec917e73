"""Where runs happen: in this process, in a pool of processes, or on a Dask cluster."""

from __future__ import annotations

import logging
import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from qaa_cli.errors import QaaError, import_extra, shorten

_CONNECT_SECONDS = 10  # to wait for a scheduler to answer, or for a worker to come back
_POLL_SECONDS = 1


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
    # Dask logs a lost connection with a traceback, and we report it in a line.
    with ExitStack() as stack:
        for log in map(logging.getLogger, ("distributed", "distributed.client")):
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL + 1)
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise QaaError(
                f"no Dask scheduler answers at {shorten(address)}; give one as tcp://HOST:PORT"
            ) from error
        stack.callback(_close, client)
        if not client.nthreads():
            raise QaaError(f"the Dask scheduler at {shorten(address)} has no workers")
        try:
            yield _Cluster(client)
        except _ClusterLostError as error:
            raise QaaError(f"the Dask cluster at {shorten(address)} {error}") from error


def _close(client: Any) -> None:
    with suppress(OSError):  # a scheduler that has gone cannot be told
        client.close(timeout=_CONNECT_SECONDS)


class _ClusterLostError(Exception):
    """This ends the whole call, whereas a `QaaError` from a run is about one file."""


class _Cluster(Executor):
    """Dask waits for ever on a cluster that has no workers left, so this watches as it waits."""

    def __init__(self, client: Any) -> None:
        self._client = client

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        with self._translating_errors():
            remote = self._client.submit(fn, *args, pure=False, **kwargs)
        future = _Deferred(lambda: self._wait(remote))
        future.add_done_callback(lambda done: done.cancelled() and remote.release())
        return future

    def _wait(self, remote: Any) -> Any:
        last_worker_seen = time.monotonic()
        while True:
            with self._translating_errors():
                with suppress(TimeoutError):
                    return remote.result(timeout=_POLL_SECONDS)
                ask = self._client.scheduler.ncores
                if self._client.sync(ask, callback_timeout=_CONNECT_SECONDS):
                    last_worker_seen = time.monotonic()
            if time.monotonic() - last_worker_seen > _CONNECT_SECONDS:
                raise _ClusterLostError("has lost all its workers")

    @contextmanager
    def _translating_errors(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except (KilledWorker, ImportError) as error:
            raise _ClusterLostError(
                f"could not finish ({shorten(error, 120)}); its workers need this version of qaa, "
                "and enough memory"
            ) from error
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise _ClusterLostError("has lost its scheduler") from error
