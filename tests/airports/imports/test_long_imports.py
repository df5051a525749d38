"""A long file is imported in the background, all or nothing."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from airports.imports import long_imports, uploads
from airports.models import Upload
from benchmarks.load.bulk import form_values
from dispatch.intake.services import messages
from tests.factories import make_user

FLIGHTS = "Flight,Direction,Scheduled\n" + "".join(
    f"XX{n},departure,2026-06-02 10:0{n}\n" for n in range(1, 4)
)


@pytest.fixture
def page(airport, client, advance, monkeypatch):
    """Confirm a long file, and return the address of its progress."""
    monkeypatch.setattr(long_imports, "LONG_ROWS", 2)
    client.force_login(make_user(airport, "admin"))
    file = SimpleUploadedFile("season.csv", FLIGHTS.encode())
    address = client.post("/airports/TST/import/flights/", {"file": file}).url
    for _double_click in range(2):
        client.post(address, form_values(client.get(address).text) | {"confirm": ""})
    return address


def finish():
    long_imports.finish(Upload.objects.get().pk)


def test_it_shows_its_progress_and_then_what_it_changed(airport, client, page):
    assert "<progress" in client.get(page).text
    assert not airport.flights.exists()

    finish()
    finish()

    assert bytes(Upload.objects.get().content) == b""
    assert client.get(page, headers={"HX-Request": "true"})["HX-Redirect"] == page
    assert "Flights: 3 added." in client.get(page, follow=True).text
    assert not Upload.objects.exists()


def test_a_fault_at_the_end_saves_nothing_and_says_so(airport, client, page, monkeypatch):
    monkeypatch.setattr(messages, "retry_waiting", lambda *arguments: 1 / 0)

    with pytest.raises(ZeroDivisionError):
        finish()

    shown = client.get(page).text
    assert "Nothing was imported. Something went wrong" in shown
    assert "Confirm import" in shown
    assert not airport.flights.exists()


def test_stopping_it_while_it_runs_saves_nothing(airport, client, page, monkeypatch):
    def stop(*arguments):
        client.post(page, {"discard": ""})

    monkeypatch.setattr(messages, "retry_waiting", stop)
    finish()

    assert not airport.flights.exists()


def test_a_lost_task_is_sent_again(
    airport, page, advance, inline_tasks, django_capture_on_commit_callbacks
):
    for minutes, flights in [(1, 0), (2, 3)]:
        advance(minutes=minutes)
        with django_capture_on_commit_callbacks(execute=True):
            long_imports.restart_lost()
        assert airport.flights.count() == flights


def test_one_who_left_the_page_finds_it_running_and_then_ended(client, page, advance):
    advance(hours=1)
    uploads.erase_abandoned_uploads()
    assert "Being imported." in client.get("/airports/TST/import/flights/").text

    finish()

    assert "3 added." in client.get("/airports/TST/import/flights/").text
    assert not uploads.discard_upload(Upload.objects.get())
