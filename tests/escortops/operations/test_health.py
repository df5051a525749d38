"""What `/healthz` and an admin's pages say when background work or the disk fails."""

import tempfile
from contextlib import suppress
from pathlib import Path

import pytest

from airports.imports import uploads
from airports.models import TaskFailure
from airports.transactions import background
from dispatch import tasks
from dispatch.services import timeouts
from tests.factories import make_airport, make_user, replan

pytestmark = pytest.mark.usefixtures("advance")


def health(client):
    answer = client.get("/healthz")
    return answer.status_code, answer.json()["status"]


def page_for(client, airport, role):
    client.force_login(make_user(airport, role))
    return client.get(f"/airports/{airport.code}/flights/").text


def fail(*args):
    raise ValueError("Pat Example WCHC")


@pytest.mark.parametrize("has_ever_swept", [True, False])
def test_with_beat_dead_health_fails_though_writes_keep_the_plan_fresh(
    airport, client, advance, has_ever_swept
):
    replan(airport)
    if has_ever_swept:
        tasks.sweep()
    assert health(client) == (200, "ok")

    advance(seconds=61)
    replan(airport)
    assert health(client) == (503, "no_sweep")

    tasks.sweep()
    assert health(client) == (200, "ok")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_with_a_full_disk_health_fails(airport, client, monkeypatch):
    replan(airport)
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda dir: Path("/dev/full").open("wb"))  # noqa: SIM115

    assert health(client) == (503, "cannot_write")


def test_a_periodic_task_that_keeps_failing_shows_until_it_succeeds(airport, client, monkeypatch):
    task = "airports.tasks.erase_abandoned_uploads"

    def run():
        with suppress(ValueError):
            background.import_string(task)()

    replan(airport)
    with monkeypatch.context() as patch:
        patch.setattr(uploads, "erase_abandoned_uploads", fail)
        run()
        run()
        assert health(client) == (200, "ok")
        run()

    assert health(client) == (200, "degraded")
    assert client.get("/healthz").json()["failing"] == [task]
    assert f"{task}: ValueError" in page_for(client, airport, "admin")
    assert "keeps failing" not in page_for(client, airport, "dispatcher")
    assert "Pat" not in str(TaskFailure.objects.values())

    run()
    assert health(client) == (200, "ok")
    assert "keeps failing" not in page_for(client, airport, "admin")


def test_a_chore_that_fails_at_one_airport_shows_only_to_its_admins(airport, client, monkeypatch):
    other = make_airport("ZZZ")
    monkeypatch.setattr(timeouts, "_apply", lambda each, *rule: each == airport and fail())

    for _ in range(3):
        tasks.tidy_up()

    assert "Automatic dispatch keeps failing" in page_for(client, airport, "admin")
    assert "keeps failing" not in page_for(client, other, "admin")


def test_a_task_for_one_airport_is_recorded_until_it_is_no_longer_tried(
    airport, monkeypatch, advance
):
    monkeypatch.setattr(tasks, "update", fail)
    for _ in range(3):
        with pytest.raises(ValueError, match="Pat"):
            tasks.update_plan(airport.pk)

    assert TaskFailure.objects.lasting().get().airport == airport
    advance(hours=2)
    assert not TaskFailure.objects.lasting()
