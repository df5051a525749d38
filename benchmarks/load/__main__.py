import argparse
import asyncio
import json
import random
import re
import time
from pathlib import Path
from typing import Any

import numpy as np
import psycopg

from benchmarks.load import shortcuts
from benchmarks.load.cpu import cpu_seconds
from benchmarks.load.people import Crowd, at_rate
from benchmarks.load.wire import Record
from tests.stack.client import Client
from tests.stack.install import Install
from tests.stack.processes import wait_for

CONNECT_SECONDS = 25
# The year of history has no names, so this counts the trial's own jobs.
JOBS_DONE = "print(Job.objects.filter(state='done', passenger__name__contains='Example').count())"
# PostgreSQL delivers a notification at commit, which is the moment that a thing is saved.
TRIGGERS = """
CREATE FUNCTION tell() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN PERFORM pg_notify(TG_ARGV[0], to_jsonb(NEW) ->> TG_ARGV[1]); RETURN NULL; END $$;
CREATE FUNCTION tell_update() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_notify('updated', json_build_array(NEW.update_seconds,
        date_trunc('minute', NEW.updated_at) > date_trunc('minute', OLD.updated_at))::text);
    RETURN NULL;
END $$;
CREATE TRIGGER told AFTER INSERT ON dispatch_assignment
    FOR EACH ROW EXECUTE FUNCTION tell('assigned', 'job_id');
CREATE TRIGGER told AFTER UPDATE OF next_job_id ON dispatch_presence
    FOR EACH ROW WHEN (NEW.next_job_id IS NOT NULL)
    EXECUTE FUNCTION tell('assigned', 'next_job_id');
CREATE TRIGGER told AFTER UPDATE OF updated_at ON dispatch_flowstate
    FOR EACH ROW EXECUTE FUNCTION tell_update();
"""


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.load", description=__doc__)
    for flag, default, meaning in [
        ("--seconds", 300, "how long to measure"),
        ("--airports", 1, "how many airports share the load"),
        ("--escorts", 500, "phones connected"),
        ("--jobs", 1100, "open jobs at the start"),
        ("--history", 0, "finished jobs of the past year"),
        ("--workers", 1, "dispatch worker processes"),
        ("--web", 2, "web server processes"),
    ]:
        parser.add_argument(flag, type=int, default=default, help=f"{meaning} ({default})")
    parser.add_argument("--requests", type=float, default=2, help="new jobs a second (2)")
    parser.add_argument("--taps", type=float, default=10, help="taps a second (10)")
    parser.add_argument("--embedded", action="store_true", help="SQLite and one process")
    parser.add_argument("--shortcuts", action="store_true", help="measure `airports.shortcuts`")
    options = parser.parse_args()
    if options.shortcuts and options.embedded:
        parser.error("--shortcuts needs PostgreSQL, so leave out --embedded")
    return options


async def listen(url: str, record: Record, assigned_at: dict[int, float]) -> None:
    async with await psycopg.AsyncConnection.connect(url, autocommit=True) as connection:
        await connection.execute("LISTEN assigned; LISTEN updated")
        async for notice in connection.notifies():
            if notice.channel == "assigned":
                assigned_at.setdefault(int(notice.payload), time.perf_counter())
                continue
            seconds, new_minute = json.loads(notice.payload)
            record.seconds["minute's update" if new_minute else "other updates"].append(seconds)


async def trial(install: Install, scene: list[dict[str, Any]], options: Any) -> Record:
    record, assigned_at = Record(), {}
    crowd = Crowd(install.port, scene, record)
    async with asyncio.TaskGroup() as group:
        endless = crowd.start(group)
        if not options.embedded:
            endless.append(group.create_task(listen(install.postgres.url, record, assigned_at)))
        await asyncio.sleep(CONNECT_SECONDS)
        record.clear()
        before, since = cpu_seconds(install), time.time()
        await asyncio.gather(
            at_rate(group, crowd.request, options.requests, options.seconds),
            at_rate(group, crowd.tap, options.taps, options.seconds),
        )
        used = cpu_seconds(install) - before
        record.period = since, time.time()
        record.cores = {name: seconds / options.seconds for name, seconds in used.items()}
        await asyncio.sleep(2)
        for task in endless:
            task.cancel()
    if not options.embedded:
        record.seconds["request to assignment"] = [
            assigned_at.get(job, np.inf) - asked_at for job, asked_at in crowd.asked_at.items()
        ]
    return record


def show(record: Record) -> None:
    record.seconds["escort's calls without pulses"] = record.seconds["card"] + record.seconds["tap"]
    print(f"{'':32}{'count':>8}{'median ms':>12}{'95th ms':>10}")
    for kind, seconds in sorted(record.seconds.items()):
        if seconds:
            median, high = 1000 * np.percentile(seconds, [50, 95], method="higher")
            print(f"{kind:32}{len(seconds):8}{median:12.0f}{high:10.0f}")
    print("cores used:", ", ".join(f"{name} {cores:.2f}" for name, cores in record.cores.items()))
    print("taps answered with 409:", record.refused_taps)
    print("errors:", dict(record.errors) or "none")


def main() -> None:
    options = arguments()
    random.seed(1)
    with Install() as install:
        if options.embedded:
            install.python("manage.py", "migrate")
        else:
            install.start_services()
        sizes = options.airports, options.escorts, options.jobs
        scene = json.loads(install.python("-m", "benchmarks.load.scene", *sizes))
        if options.history:
            history = Path(__file__).with_name("history.sql").read_text()
            install.postgres.rows(history.format(jobs=options.history))
            install.postgres.rows(
                "UPDATE dispatch_presence SET last_seen_at = now() WHERE signed_out_at IS NULL"
            )
            install.postgres.rows("CHECKPOINT")
        if options.embedded:
            install.start_embedded()
        else:
            install.postgres.rows(TRIGGERS + "ANALYZE; ")
            install.postgres.rows("ALTER DATABASE postgres SET log_min_duration_statement = 300")
            if options.shortcuts:
                install.environment["DJANGO_SETTINGS_MODULE"] = "benchmarks.load.shortcut_settings"
            install.start_web(workers=options.web, threads=4)
            install.start_worker(concurrency=options.workers)
            install.start_beat()
        wait_for(lambda: Client(install.port).send("GET", "/healthz")[0] == 200, "a plan", 300)
        show(record := asyncio.run(trial(install, scene, options)))
        if options.shortcuts:
            shortcuts.show(install.folder, record)
        print("jobs done:", install.python("manage.py", "shell", "-v0", "-c", JOBS_DONE).strip())
        logs = "".join(path.read_text() for path in install.folder.glob("w*.log"))
        print("faults in the logs:", logs.count("Traceback") + logs.count("database is locked"))
        if not options.embedded:
            slow = re.findall(r"duration: .*", install.log("postgres"))
            print("statements over 300 ms:", len(slow))
            for line in {line[-150:]: line for line in slow}.values():
                print(" ", line[:60], "…", line[-300:])


if __name__ == "__main__":
    main()
