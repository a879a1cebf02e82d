"""Runs jobs in a process of their own, so that one that takes too long can be stopped.

A pool would not do: if its worker is killed from outside, it can wait for ever on that one's lock.
"""

import multiprocessing
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import TypeVar

from centrode.geometry.model.errors import InfeasibleError

Answer = TypeVar("Answer")


def _serve(server: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server ends its workers itself
    # Loaded now, so that the first job is quick. One pipeline brings most of what the others need.
    import centrode.studio.jobs  # noqa: F401
    from centrode.pipelines.registry import KINDS

    next(iter(KINDS.values())).pipeline()
    with suppress(EOFError, OSError):  # the server has gone
        while True:
            job, arguments = server.recv()
            try:
                outcome = job(*arguments)
            except Exception as error:  # raised again in the server
                outcome = error
            server.send(outcome)


class Worker:
    """Takes one job at a time, each for so many seconds at most."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._turn = threading.Lock()
        self._running: tuple[BaseProcess, Connection] | None = None

    def start(self) -> Connection:
        """The line to the process, which is started if there is none."""
        if self._running is None or not self._running[0].is_alive():
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=[theirs], daemon=True)
            process.start()
            theirs.close()
            self._running = process, ours
        return self._running[1]

    def stop(self) -> None:
        """Ends the process, whatever it is doing."""
        running, self._running = self._running, None
        if running is not None:
            running[0].kill()
            running[0].join()

    def run(self, job: Callable[..., Answer], *arguments: object) -> Answer:
        """The job's answer; or its error, raised here."""
        with self._turn:
            line = self.start()
            try:
                line.send((job, arguments))
                if not line.poll(self._seconds):
                    self.stop()
                    raise InfeasibleError(
                        f"This took over {self._seconds:g} s and was stopped. "
                        "The command line has no such limit."
                    )
                outcome: Answer | Exception = line.recv()
            except (EOFError, OSError):
                self.stop()
                raise InfeasibleError("The build was stopped from outside. Try again.") from None
        if isinstance(outcome, Exception):
            raise outcome
        return outcome
