"""Where tasks run: in this process, on local workers, or on a Dask cluster, all through joblib."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeVar

import joblib
from threadpoolctl import ThreadpoolController

from cpdbench.errors import InputError, RunError
from cpdbench.version import __version__

Result = TypeVar("Result")
_CONNECT_SECONDS = 20


class WorkerLostError(RunError):
    """A worker died; its tasks can be tried again."""


@dataclass(frozen=True)
class Workers:
    #: The number of local workers; None for one a core.
    jobs: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and (not isinstance(self.jobs, int) or self.jobs == 0):
            raise InputError(f"should be a number of workers, not {self.jobs!r}", "jobs")

    @property
    def local_count(self) -> int:
        return joblib.effective_n_jobs(self.jobs or -1)

    @contextmanager
    def ready(self) -> Iterator[None]:
        """`map` works within this block."""
        with ExitStack() as stack:
            if self.scheduler:
                stack.enter_context(_connect(self.scheduler))
                stack.enter_context(joblib.parallel_config("dask", n_jobs=-1))
            elif self.local_count > 1:
                local = {"initializer": _serve, "initargs": (os.getpid(),)}
                stack.enter_context(
                    joblib.parallel_config(
                        "loky", n_jobs=self.local_count, inner_max_num_threads=1, **local
                    )
                )
            else:
                stack.enter_context(joblib.parallel_config("sequential"))
            yield

    def map(self, tasks: Iterable[Callable[[], Result]]) -> Generator[Result, None, None]:
        """Results as they finish. `tasks` is read lazily, a little ahead of the workers."""
        pool = joblib.Parallel(return_as="generator_unordered", batch_size=1, max_nbytes=None)
        try:
            with closing(pool(joblib.delayed(_on_one_thread)(task) for task in tasks)) as results:
                yield from results
        except Exception as error:
            if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
                raise WorkerLostError("a worker was killed") from None
            if self.scheduler and type(error).__module__.startswith(("distributed", "concurrent")):
                raise RunError(
                    f"the cluster at {self.scheduler} failed: {error!r}. "
                    "Finished work is kept, and the same command carries on"
                ) from None
            raise


def _on_one_thread(task: Callable[[], Result]) -> Result:
    """Threaded linear algebra would crowd the other workers, and round differently."""
    with _thread_pools(len(sys.modules)).limit(limits=1):
        return task()


@lru_cache(maxsize=1)
def _thread_pools(modules_loaded: int) -> ThreadpoolController:
    """Finding them takes milliseconds, and only an import can bring a new one."""
    return ThreadpoolController()


def _serve(parent: int) -> None:
    """A local worker leaves Ctrl-C to its parent, and does not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _connect(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install ".[dask]" in a clone') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS)
    except ValueError as error:
        raise InputError(f"{address!r} is no scheduler's address: {error}") from None
    except OSError:
        raise RunError(f"no Dask scheduler answers at {address}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS * 30)
            versions = set(client.run(_installed_version).values())
        except TimeoutError:
            raise RunError(f"no worker has joined the scheduler at {address}") from None
        except ImportError:
            versions = {"none"}
        if versions != {__version__}:
            found = ", ".join(sorted(versions))
            raise RunError(f"every worker needs cpdbench {__version__}, and they have: {found}")
        yield client


def _installed_version() -> str:
    return __version__
