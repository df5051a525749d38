"""Runs simulations in a process of low priority. No Django.

Without Celery workers, tasks are threads of the server. A simulation there would hold Python's
lock against live dispatch and every page.
"""

import multiprocessing
import os
import signal
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar, cast

from reports.staffing.search import OnProgress

T = TypeVar("T")
NICENESS = 10
POLL_SECONDS = 1


class ChildProcess:
    """One child process, started at the first call and kept for the next. For a single thread."""

    def __init__(self) -> None:
        self._child: tuple[BaseProcess, Connection] | None = None

    def call(self, function: Callable[..., T], *args: Any, progress: OnProgress) -> T:
        """Return `function(*args, progress)`. If `progress` raises, the work stops at once."""
        try:
            pipe, share = self._pipe(), 0.0
            pipe.send((function, args))
            while True:
                kind, value = pipe.recv() if pipe.poll(POLL_SECONDS) else ("progress", share)
                if kind == "result":
                    return cast(T, value)
                if kind == "error":
                    raise RuntimeError(value)
                progress(share := value)
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        if self._child:
            process, pipe = self._child
            self._child = None
            process.kill()
            process.join()
            pipe.close()

    def _pipe(self) -> Connection:
        if self._child is None:
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=[theirs], daemon=True)
            process.start()
            theirs.close()
            if hasattr(os, "setpriority") and process.pid:
                os.setpriority(os.PRIO_PROCESS, process.pid, NICENESS)
            self._child = process, ours
        return self._child[1]


def _serve(pipe: Connection) -> None:
    # Ctrl-C is the server's to handle. Its end closes the pipe, which ends this loop.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    told = -1.0

    def tell(share: float) -> None:
        nonlocal told
        if round(share, 2) != told:
            pipe.send(("progress", told := round(share, 2)))

    with suppress(EOFError, OSError):
        while True:
            function, args = pipe.recv()
            try:
                pipe.send(("result", function(*args, tell)))
            except Exception:
                pipe.send(("error", traceback.format_exc()))
