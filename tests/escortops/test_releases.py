"""What a release stored must open in every later one. Add fixtures; never change these."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from airports import clock
from airports.queries.terminal import terminal_of
from dispatch.models import Event
from dispatch.planner import Planner
from dispatch.queries.event_wording import sentences
from dispatch.simulation import play
from dispatch.simulation.day import load_day
from dispatch.simulation.score import score
from tests.stack.install import Install

RELEASE_1 = Path(__file__).parents[1] / "fixtures/release-1"
RELEASE_2 = RELEASE_1.with_name("release-2")


def test_the_day_file_of_release_1_plays():
    day = load_day(RELEASE_1 / "day.json")

    result = score(day, play(day))

    assert (result.served, result.missed) == (3, 1)
    assert not result.faults


@pytest.mark.parametrize("policy", ["flow", "closest"])
def test_the_day_file_of_release_2_plays(policy):
    day = load_day(RELEASE_2 / "day.json")

    result = score(day, play(day, policy))

    assert (result.served, result.missed, result.held_up) == (4, 0, 0)
    assert not result.faults


def test_the_flow_state_of_release_1_loads():
    planner = Planner.loads((RELEASE_1 / "flow-state.bin").read_bytes())

    assert planner.flow.sources.tolist() == [0, 2]


def test_the_events_of_release_1_read_well(airport, tmp_path):
    backup = tmp_path / "backup"
    backup.write_bytes(gzip.decompress((RELEASE_1 / "database.sqlite3.gz").read_bytes()))
    with closing(sqlite3.connect(backup)) as database:
        rows = database.execute("SELECT kind, data FROM dispatch_event ORDER BY id").fetchall()

    events = [Event(kind=kind, data=json.loads(data), at=clock.now()) for kind, data in rows]

    assert [event.title for event in events[:7]] == [
        *("Shift started", "Requested", "Offered", "Accepted"),
        *("Arrived", "Picked up", "Delivered"),
    ]
    assert events[1].fact.ready_at.isoformat() == "2026-05-31T23:00:00+00:00"
    # Release 1 did not store where a passenger was delivered.
    assert events[6].fact.place is None
    assert not any(sentences(event, terminal_of(airport)) for event in events)


@pytest.mark.slow
def test_the_database_of_release_1_opens_and_its_shift_carries_on(tmp_path):
    backup = tmp_path / "backup"
    backup.write_bytes(gzip.decompress((RELEASE_1 / "database.sqlite3.gz").read_bytes()))
    with Install() as install:
        install.python("manage.py", "restore", backup)
        seen = install.python("manage.py", "shell", "-v0", "-c", CARRY_ON)

    assert seen.splitlines() == [
        "1 open, on a trip of 2 stops",
        "2 pickups",
        "Ada Example done",
        "Ben Example done",
        "1 served on 2026-05-31",
        "stored figures kept: True None",
        "WCHR rides",
    ]


CARRY_ON = """
from datetime import timedelta
from airports import clock
from reports.daily.figures import ReportFigures
from reports.daily.reading import stored_report
from tests.factories import replan, tap

airport = Airport.objects.get()
held = airport.assignments.filter(ended_at=None)
print(held.count(), "open, on a trip of", len(held.get().trip.stops), "stops")
with clock.fixed_at(airport.flowstate.updated_at + timedelta(minutes=1)):
    replan(airport)
    tap(airport.escorts.get(), "accept", "arrived", "picked-up", "delivered")
print(airport.assignments.exclude(picked_up_at=None).count(), "pickups")
for job in airport.jobs.all():
    print(job.passenger.name, job.state)
report = airport.reports.get()
print(ReportFigures(**report.figures).served, "served on", report.date)
shown = stored_report(report).model_dump(mode="json")
names = ("served", "missed", "mean_wait_minutes", "penalty", "ecac", "standard", "escorts")
print("stored figures kept:", all(shown[k] == report.figures[k] for k in names), shown["rides"])
print("WCHR", airport.service_codes.get(code="WCHR").mobility)
"""
