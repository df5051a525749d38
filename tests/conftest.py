import os
import shutil
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta

import hypothesis
import pytest
from django.core.cache import cache
from django.utils import timezone
from django.utils.module_loading import import_string
from rest_framework.test import APIClient

from airports import clock
from airports.queries.terminal import load_terminal
from airports.transactions import background
from tests import factories
from tests.stack.processes import postgres_programs

# The same examples on every run, so that a failure comes from the change and not from chance.
hypothesis.settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
hypothesis.settings.register_profile("random", derandomize=False, deadline=None)
hypothesis.settings.load_profile("seeded")


def missing(what):
    """Skip a test for want of a program, except in CI, where nothing may be skipped for that."""
    if os.environ.get("CI"):
        pytest.fail(f"{what} is not installed")
    pytest.skip(f"{what} is not installed")


def need_services():
    if not postgres_programs():
        missing("PostgreSQL")
    if not shutil.which("redis-server"):
        missing("Redis")


@pytest.fixture(autouse=True)
def _forget_earlier_tests():
    # Rolled-back ids are used again, so nothing cached under one may survive.
    load_terminal.cache_clear()
    cache.clear()
    timezone.deactivate()


@pytest.fixture
def airport(db):
    return factories.make_airport()


@pytest.fixture
def advance():
    """Stop the clock at noon UTC on 1 June 2026. `advance(minutes=5)` moves it on."""
    with ExitStack() as stack:
        stack.enter_context(clock.fixed_at(datetime(2026, 6, 1, 12, tzinfo=UTC)))
        yield lambda **span: stack.enter_context(clock.fixed_at(clock.now() + timedelta(**span)))


@pytest.fixture
def api_as(airport):
    """`api_as("agent")` or `api_as(user)` gives a signed-in API client."""

    def sign_in(who):
        client = APIClient()
        client.force_login(factories.make_user(airport, who) if isinstance(who, str) else who)
        return client

    return sign_in


class InlineRunner:
    def submit(self, task_name, args):
        import_string(task_name)(*args)


@pytest.fixture
def inline_tasks(monkeypatch):
    """Run each background task at its commit. Needs a transactional test or a live server."""
    monkeypatch.setattr(background, "runner", InlineRunner())
