"""Runs searches on this machine's cores, for the commands. No Django."""

import multiprocessing
import os
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait

from dispatch.simulation.documents import Document
from reports.staffing.search import Search, ignore_progress


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def solve(
    searches: Sequence[Search], workers: int = 1, on_trial: Callable[[], object] = lambda: None
) -> list[Document]:
    """Return each search's findings. They do not depend on the number of workers."""
    if workers == 1:
        return [_solve_here(search, on_trial) for search in searches]
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(workers, context, initializer=_keep, initargs=(searches,))
    try:
        return _solve_in(pool, searches, on_trial)
    finally:
        pool.shutdown(cancel_futures=True)


def _solve_here(search: Search, on_trial: Callable[[], object]) -> Document:
    done: list[tuple[Document, Document]] = []
    while trials := search.next_round(done):
        for trial in trials:
            done.append((trial, search.run(trial, ignore_progress)))
            on_trial()
    return search.findings(done)


def _solve_in(
    pool: ProcessPoolExecutor, searches: Sequence[Search], on_trial: Callable[[], object]
) -> list[Document]:
    started: list[list[tuple[Document, Future[Document]]]] = [[] for _ in searches]
    running: set[Future[Document]] = set()
    findings: dict[int, Document] = {}
    while len(findings) < len(searches):
        for number, (search, trials) in enumerate(zip(searches, started, strict=True)):
            if number in findings or any(future in running for _, future in trials):
                continue
            done = [(trial, future.result()) for trial, future in trials]
            fresh = [(trial, pool.submit(_run, number, trial)) for trial in search.next_round(done)]
            trials += fresh
            running.update(future for _, future in fresh)
            if not fresh:
                findings[number] = search.findings(done)
        finished, running = wait(running, return_when=FIRST_COMPLETED)
        for _ in finished:
            on_trial()
    return [findings[number] for number in range(len(searches))]


# Each worker is sent the searches once, and not again with every trial.
_searches: list[Search] = []


def _keep(searches: Sequence[Search]) -> None:
    _searches.extend(searches)


def _run(number: int, trial: Document) -> Document:
    return _searches[number].run(trial, ignore_progress)
