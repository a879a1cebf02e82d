"""Runs jobs in a process of their own, so that one that takes too long can be stopped."""

import multiprocessing
import signal
import threading
from collections.abc import Callable
from multiprocessing.pool import Pool
from typing import TypeVar

from centrode.geometry.errors import InfeasibleError

Answer = TypeVar("Answer")


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server ends its workers itself
    import centrode.pipelines.gear_train
    import centrode.studio.jobs  # noqa: F401  (loaded now, so that the first job is quick)


class Worker:
    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._turn = threading.Lock()
        self._pool: Pool | None = None

    def start(self) -> Pool:
        if self._pool is None:
            self._pool = multiprocessing.get_context("spawn").Pool(1, _prepare)
        return self._pool

    def stop(self) -> None:
        pool, self._pool = self._pool, None
        if pool is not None:
            pool.terminate()

    def run(self, job: Callable[..., Answer], *arguments: object) -> Answer:
        with self._turn:
            try:
                return self.start().apply_async(job, arguments).get(self._seconds)
            except multiprocessing.TimeoutError:
                self.stop()
                raise InfeasibleError(
                    f"This took over {self._seconds:g} s and was stopped. "
                    "The command line has no such limit."
                ) from None
