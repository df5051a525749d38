"""Time the report of a 6,000-job day, alone and with a year of history behind it.

    python benchmarks/daily_report.py [--days 365]
    python benchmarks/daily_report.py --memory [--days 30]

It builds a SQLite database of its own in a temporary directory: about 3 GB for a year.
"""

import argparse
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))
DATA = tempfile.TemporaryDirectory(prefix="escortops-benchmark-")
os.environ |= {"ESCORTOPS_DATA_DIR": DATA.name, "DJANGO_SETTINGS_MODULE": "escortops.settings"}
os.environ.pop("DATABASE_URL", None)

import django  # noqa: E402

django.setup()

from django.core.management import call_command  # noqa: E402
from django.db import connection, models, transaction  # noqa: E402

from airports.models import Airport, Flight, Place  # noqa: E402
from airports.setup.services import create_airport  # noqa: E402
from dispatch.models import Assignment, Escort, Event, Job, Passenger, Presence, Shift  # noqa: E402
from reports.daily.history import Period  # noqa: E402
from reports.daily.reading import compute_report  # noqa: E402

DAY = date(2026, 6, 1)
JOBS, FLIGHTS, SHIFTS = 6000, 1000, 480
RUNS = 5
DAILY = (Flight, Shift, Presence, Passenger, Job, Assignment, Event)


def write_day(airport: Airport) -> None:
    """Write a poor day, which is the slow kind to explain: about a third of its jobs are late."""
    rng, start = random.Random(1), airport.day_bounds(DAY)[0]
    minute, here = timedelta(minutes=1), {"airport": airport}
    gate = Place.objects.create(code="G1", kind="gate", **here)
    escorts = Escort.objects.bulk_create(Escort(name=f"E{n}", **here) for n in range(SHIFTS))
    hours = [(start + 2 * n * minute, start + (2 * n + 480) * minute) for n in range(SHIFTS)]
    shifts = Shift.objects.bulk_create(
        Shift(escort=escort, starts_at=first, ends_at=last, **here)
        for escort, (first, last) in zip(escorts, hours, strict=True)
    )
    for escort, shift in zip(escorts, shifts, strict=True):
        times = {"signed_in_at": shift.starts_at, "signed_out_at": shift.ends_at, "place_at": start}
        Presence.objects.create(shift=shift, escort=escort, place=gate, **times, **here)
    flights = Flight.objects.bulk_create(
        Flight(number=f"X{chr(65 + n % 26)}{n}", direction="departure", scheduled_at=start, **here)
        for n in range(FLIGHTS)
    )
    for number in range(JOBS):
        ready = start + 1440 * number // JOBS * minute
        pickup = ready + int(rng.expovariate(1 / 10)) * minute
        done, flight = pickup + 20 * minute, rng.choice(flights)
        codes = [rng.choice(["WCHR", "WCHS", "WCHC", "BLND"])]
        passenger = Passenger.objects.create(
            codes=codes, outbound=flight, notified_at=start, **here
        )
        job = Job.objects.create(
            passenger=passenger,
            flight=flight,
            origin=gate,
            destination=gate,
            kind="departure",
            state="done",
            prebooked=True,
            announced_at=ready,
            ready_at=ready,
            due_at=ready + 90 * minute,
            picked_up_at=pickup,
            **{"delivered_at": done, "closed_at": done, **here},
        )
        shift = rng.choice([s for s in shifts if s.starts_at <= ready < s.ends_at] or shifts)
        about = {"job": job, "escort": shift.escort, **here}
        steps = dict.fromkeys(["offered_at", "leave_at", "accepted_at"], ready)
        Assignment.objects.create(
            shift=shift, state="done", arrived_at=pickup, ended_at=done, **steps, **about
        )
        moved = {"why": "flight", "changes": {"due_at": [job.due_at, job.due_at]}}
        taps = dict.fromkeys(["requested", "changed", "offered", "accepted"], ready)
        taps |= {"arrived": pickup, "picked_up": pickup, "delivered": done}
        Event.objects.bulk_create(
            Event(
                kind=kind, at=at, recorded_at=at, data=moved if kind == "changed" else {}, **about
            )
            for kind, at in taps.items()
        )


def repeat_day(days_back: range, sizes: dict[Any, int], cache_kb: int = 1_000_000) -> None:
    """Copy the day's rows, of which there are `sizes`, to earlier dates inside the database."""
    with connection.cursor() as cursor:
        # The data is thrown away, so it need not survive a crash.
        for pragma in ("journal_mode=OFF", "synchronous=OFF", "foreign_keys=OFF"):
            cursor.execute(f"PRAGMA {pragma}")
        cursor.execute(f"PRAGMA cache_size=-{cache_kb}")
        for back in days_back:
            for model, size in sizes.items():
                values = {}
                for field in model._meta.concrete_fields:
                    value, owner = f'"{field.column}"', field.related_model or model
                    if isinstance(field, models.DateTimeField):
                        value = f"datetime({value}, '-{back} days')"
                    elif (field.is_relation or field.primary_key) and owner in sizes:
                        value = f"{value} + {back * sizes[owner]}"
                    values[f'"{field.column}"'] = value
                table, key = model._meta.db_table, model._meta.pk.column
                cursor.execute(
                    f"INSERT INTO {table} ({', '.join(values)}) "
                    f"SELECT {', '.join(values.values())} FROM {table} WHERE {key} <= {size}"
                )


def measure(airport: Airport) -> float:
    runs = []
    for _ in range(RUNS):
        wall, cpu = time.perf_counter(), time.process_time()
        report = compute_report(Period(airport, DAY, DAY))
        runs.append((time.process_time() - cpu, time.perf_counter() - wall))
    cpu, wall = map(median, zip(*runs, strict=True))
    sys.stdout.write(
        f"{report.waits.jobs:,} jobs of {Job.objects.count():,}: "
        f"{cpu:.2f} s of CPU, {wall:.2f} s in all (median of {RUNS})\n"
    )
    sys.stdout.flush()
    return cpu


def measure_memory(days: int) -> None:
    """Report all the days as one, in a process of its own, so that only the report counts."""
    dates = ["--date", str(DAY - timedelta(days=days - 1)), "--through", str(DAY)]
    command = [sys.executable, ROOT / "manage.py", "report", "--airport", "HUB", *dates]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    sys.stdout.write(
        f"{days} days as one report: {used.ru_maxrss / 1024:.0f} MB at the peak, "
        f"{used.ru_utime + used.ru_stime:.1f} s of CPU\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int)
    parser.add_argument("--memory", action="store_true", help="of one report of all the days")
    options = parser.parse_args()
    days = options.days or (30 if options.memory else 365)
    call_command("migrate", verbosity=0)
    airport = create_airport("HUB")
    with transaction.atomic():
        write_day(airport)
    sizes = {model: model._default_manager.count() for model in DAILY}
    if options.memory:
        # A child starts with its parent's peak, so this process must stay small.
        repeat_day(range(1, days), sizes, cache_kb=2000)
        connection.close()
        measure_memory(days)
        return
    alone = measure(airport)
    for first, last in pairwise([1, *(stop for stop in (30, 120) if stop < days), days]):
        repeat_day(range(first, last), sizes)
        # A new connection has the product's own settings, and nothing cached.
        connection.close()
        sys.stdout.write(f"  {measure(airport) / alone:.2f} times as long as the day alone\n")


if __name__ == "__main__":
    with DATA:
        main()
