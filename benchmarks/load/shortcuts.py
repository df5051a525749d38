"""What each of `airports.shortcuts` saves under the load trial: its `--shortcuts` option.

The servers leave a shortcut out of some queries, at random, and log each query's CPU time.
"""

import random
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from datetime import UTC
from pathlib import Path
from statistics import median
from typing import Any

from django.db import connection, models
from django.db.backends.postgresql.psycopg_any import BaseTzLoader

from airports.shortcuts.columns import Parsed, Seconds
from airports.shortcuts.postgresql.base import TimeLoader
from airports.shortcuts.prepared import Prepared
from benchmarks.load.wire import Record

LOG = "shortcuts.tsv"
# Small, so that the servers stay near their usual load.
SHARE_WITHOUT = 0.1

_this_thread = threading.local()


class DjangoTimeLoader(BaseTzLoader):
    timezone = UTC


def log_queries(folder: Path) -> None:
    """Patch this server process."""
    log = (folder / LOG).open("a", buffering=1)
    run_prepared, fetch, template = Prepared.__call__, models.QuerySet._fetch_all, Seconds.template

    def timed(query: str, shortcuts: list[str], run: Callable[[str], Any]) -> Any:
        chance = int(random.random() / SHARE_WITHOUT)
        without = shortcuts[chance] if chance < len(shortcuts) else ""
        started = time.thread_time()
        rows = run(without)
        log.write(f"{time.time()}\t{query}\t{without}\t{time.thread_time() - started}\n")
        return rows

    def call(query: Any, *arguments: Any) -> Any:
        build = query._build
        name = f"{build.__module__}.{build.__name__}"
        return timed(
            name,
            [name],
            lambda without: list(build(*arguments)) if without else run_prepared(query, *arguments),
        )

    def fetch_without(rows: Any, without: str) -> None:
        _this_thread.without = without
        # Registered for every query, so that its cost is the same on both sides.
        loader = DjangoTimeLoader if without == "TimeLoader" else TimeLoader
        connection.connection.adapters.register_loader("timestamptz", loader)
        fetch(rows)
        _this_thread.without = ""

    def fetch_all(rows: Any) -> None:
        if (
            rows._result_cache is not None
            or rows._prefetch_related_lookups
            or not connection.connection
        ):
            return fetch(rows)
        columns = {type(each).__name__ for each in rows.query.annotations.values()}
        shape = f"{rows.model.__name__} {rows._fields} {rows.query.select_related}"
        shortcuts = ["TimeLoader", *(columns & {"Seconds", "Parsed"})]
        return timed(shape, shortcuts, lambda without: fetch_without(rows, without))

    def unless_left_out(name: str, fast: Any, plain: Any) -> property:
        return property(lambda _: plain if getattr(_this_thread, "without", "") == name else fast)

    Prepared.__call__, models.QuerySet._fetch_all = call, fetch_all
    Seconds.template = unless_left_out("Seconds", template, "%(expressions)s")
    Seconds.convert_value = unless_left_out(
        "Seconds",
        lambda value, *_: None if value is None else int(value),
        lambda value, *_: None if value is None else int(value.timestamp()),
    )
    Parsed.output_field = unless_left_out("Parsed", Parsed.output_field, models.JSONField())


def show(folder: Path, record: Record) -> None:
    since, until = record.period
    times: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for line in (folder / LOG).read_text().splitlines():
        at, query, without, seconds = line.split("\t")
        if since <= float(at) <= until:
            times[query][without].append(float(seconds))

    saved, calls = Counter[str](), Counter[str]()
    used = (record.cores["web"] + record.cores["worker"]) * (until - since)
    for by_shortcut in times.values():
        count = sum(map(len, by_shortcut.values()))
        if usual := by_shortcut.pop("", None):
            for shortcut, plain in by_shortcut.items():
                more = median(plain) - median(usual)
                saved[shortcut] += more * count
                calls[shortcut] += count
                used -= more * len(plain)
    print(f"{'':48}{'queries a second':>18}{'ms saved each':>15}{'of web and worker':>19}")
    for name, seconds in saved.most_common():
        rate, each = calls[name] / (until - since), 1000 * seconds / calls[name]
        print(f"{name:48}{rate:18.1f}{each:15.2f}{seconds / used:19.1%}")
