from datetime import UTC, datetime, timedelta

import pytest
from django.utils.module_loading import import_string

from airports import clock
from airports.transactions import background
from reports.staffing import questions, running
from tests import factories


class Queue:
    """Stands in for the broker. `drain()` runs the staffing tasks that have been sent."""

    def __init__(self):
        self.calls = []

    def send(self, task_name, *args):
        if task_name.startswith("reports.staffing."):
            self.calls.append((task_name, args))

    def step(self):
        task_name, args = self.calls.pop(0)
        import_string(task_name)(*args)

    def drain(self):
        while self.calls:
            self.step()


@pytest.fixture
def queue(monkeypatch):
    queue = Queue()
    monkeypatch.setattr(background, "enqueue", queue.send)
    monkeypatch.setattr(
        running.child_process, "call", lambda run, *args, progress: run(*args, progress)
    )
    for days in ("FITTED_DAYS", "ROUGH_MODEL_DAYS", "FRESH_DAYS"):
        monkeypatch.setattr(questions, days, 1)
    monkeypatch.setattr(questions, "PROPOSAL_PATIENCE", 1)
    return queue


@pytest.fixture
def yesterday(airport, advance):
    """On 31 May one escort met one passenger at noon, four minutes after they asked."""
    noon = datetime(2026, 5, 31, 12, tzinfo=UTC)
    with clock.fixed_at(noon):
        escort = factories.on_duty(airport, at="DESK", name="Ada Example")
        factories.make_passenger(airport, name="Pat Example", notes="Very private")
        factories.replan(airport)
        factories.tap(escort, "accept")
    with clock.fixed_at(noon + timedelta(minutes=4)):
        factories.tap(escort, "arrived", "picked-up")
    with clock.fixed_at(noon + timedelta(minutes=20)):
        factories.tap(escort, "delivered")
    return noon.date()
