import logging
import sys
from pathlib import Path

import pytest
from django.apps import apps
from django.core.serializers import serialize
from django.db import connection
from django.urls import reverse

from airports import clock
from airports.models import Upload
from dispatch.intake.services import messages
from dispatch.services import passengers
from escortops import tasks
from escortops.web.logs import PrivateFormatter
from tests.factories import job_of, make_flight, make_passenger, make_user, on_duty, replan, tap

pytestmark = pytest.mark.usefixtures("advance")

API = "/api/v1/airports/TST"
PAL = """PAL
{flight}/01JUN TST PART1
-LHR Y
1ZZYZX/QUINLANMR .L/QQ7QQ7 .R/DPNA HK1
1SAMPLE/SAMMS .L/ABC123 .R/WCHR HK1
ENDPAL
"""


def tables_that_mention(text):
    return {
        model.__name__
        for model in apps.get_models()
        for rows in [model._base_manager.all()]
        if text.upper() in (serialize("json", rows) + str(list(rows.values_list()))).upper()
    }


@pytest.fixture
def flown(airport, api_as, advance):
    """A passenger who has left traces everywhere, and whose journey is over."""
    make_flight(airport, number="XX100")
    messages.receive(airport, PAL.format(flight="XX100"))
    messages.receive(airport, PAL.format(flight="XX999"))
    passenger = airport.passengers.get(booking_reference="QQ7QQ7")
    api_as("agent").patch(
        f"{API}/passengers/{passenger.pk}/",
        {"notes": "Zzyzx has a guide"},
        headers={"Idempotency-Key": "k"},
    )
    admin = make_user(airport, "admin")
    Upload.objects.create(
        airport=airport, user=admin, kind="requests", name="zzyzx.csv", content=b""
    )
    escort = on_duty(airport, at="G1")
    passengers.mark_present(airport, passenger)
    replan(airport)
    advance(minutes=3)
    tap(escort, "accept", "arrived", "picked-up", "delivered", "boarded")
    assert tables_that_mention("zzyzx") == {"Passenger", "Message", "IdempotencyKey", "Upload"}
    return passenger


def test_erasure_on_request_reaches_every_table(airport, api_as, flown):
    answer = api_as("admin").post(f"{API}/passengers/{flown.pk}/erase/")

    assert answer.status_code == 204
    for trace in ("zzyzx", "quinlan", "QQ7QQ7"):
        assert tables_that_mention(trace) == set()
    flown.refresh_from_db()
    assert (flown.codes, flown.listings.count()) == ([], 0)
    assert job_of(flown).picked_up_at == clock.now()


def test_erasure_keeps_the_other_passengers_of_a_list_that_is_still_waiting(airport, api_as, flown):
    api_as("admin").post(f"{API}/passengers/{flown.pk}/erase/")

    assert "1SAMPLE/SAMMS .L/ABC123 .R/WCHR" in airport.messages.in_inbox().get().text


def test_an_admin_finds_and_erases_a_passenger_on_the_page(airport, client, flown):
    client.force_login(make_user(airport, "admin"))
    erase = f"/airports/TST/setup/privacy/{flown.pk}/erase/"

    assert erase in client.post("/airports/TST/setup/privacy/", {"name": "Quinlan Zzyzx"}).text
    assert "have been erased" in client.post(erase, follow=True).text


def test_the_page_asks_first_and_discards_only_the_files_that_name_them(airport, client, flown):
    colleague = make_user(airport, "agent")
    files = {"theirs.csv": b"Surname,SSR,Given\nZzyzx,DPNA,Quinlan", "other.csv": b"Name\nSam"}
    for name, content in files.items():
        airport.uploads.create(user=colleague, kind="requests", name=name, content=content)
    airport.uploads.create(user=colleague, kind="flights", name="flights.csv", content=b"")
    client.force_login(make_user(airport, "admin"))
    erase = f"/airports/TST/setup/privacy/{flown.pk}/erase/"

    question = client.get(erase).text
    assert ("theirs.csv" in question, "other.csv" in question) == (True, False)
    assert "Passenger" in tables_that_mention("zzyzx")
    client.post(erase)

    assert {upload.name for upload in airport.uploads.all()} == {"other.csv", "flights.csv"}


def test_a_name_in_a_dismissed_message_is_shown_and_erased_after_a_question(airport, client):
    messages.dismiss(messages.receive(airport, PAL.format(flight="XX999")).messages[0])
    client.force_login(make_user(airport, "admin"))
    page, who = "/airports/TST/setup/privacy/", {"name": "ZZYZX/QUINLANMR"}

    assert "QQ7QQ7" in client.post(page, {"name": "zzyzx"}).text
    assert "XX999" in client.post(f"{page}erase/", who).text
    assert tables_that_mention("zzyzx") == {"Message"}
    client.post(f"{page}erase/", who | {"confirmed": "yes"})

    assert "Nothing is held" in client.post(page, {"name": "Quinlan Zzyzx"}).text
    assert tables_that_mention("DPNA HK1") == set()


@pytest.mark.skipif(connection.vendor != "sqlite", reason="Only SQLite's files can be read here")
@pytest.mark.django_db(transaction=True)
def test_an_erased_name_is_in_none_of_sqlites_files(airport, api_as, flown):
    database = Path(connection.settings_dict["NAME"])

    def is_on_disk():
        files = database.parent.glob(f"{database.name}*")
        return any(b"ZZYZX" in file.read_bytes().upper() for file in files)

    assert is_on_disk()
    api_as("admin").post(f"{API}/passengers/{flown.pk}/erase/")
    assert not is_on_disk()


def test_a_passenger_who_still_needs_help_is_not_erased(airport, api_as):
    answer = api_as("admin").post(f"{API}/passengers/{make_passenger(airport).pk}/erase/")

    assert answer.json()["error"]["code"] == "journey_open"


def test_retention_erases_what_is_old_while_the_report_keeps_its_figures(airport, flown, advance):
    far_off = make_flight(airport, number="XX200", in_minutes=60 * 24 * 60)
    make_passenger(airport, name="Later Example", outbound=far_off)
    airport.uploads.all().delete()
    advance(days=airport.retention_days - 1)
    tasks.erase_expired()
    figures = airport.reports.get().figures
    assert "Passenger" in tables_that_mention("zzyzx")

    advance(days=2)
    tasks.erase_expired()
    tasks.erase_expired()

    assert tables_that_mention("zzyzx") == set()
    assert tables_that_mention("Later Example") == {"Passenger"}
    assert airport.reports.current().get().figures == figures
    assert "DPNA" in str(figures["by_code"])


def test_a_logged_error_shows_where_it_arose_and_not_what_it_quotes():
    name = "zzyzx".upper()
    try:
        try:
            int(name)
        except ValueError as error:
            raise KeyError(name) from error
    except KeyError as error:
        about = {"exc": repr(error)}
        record = logging.LogRecord("t", 40, "", 0, "raised %(exc)s", (about,), sys.exc_info())

    line = PrivateFormatter().format(record)

    assert name not in line
    assert all(part in line for part in ("int(name)", "ValueError", "KeyError"))


def test_erasing_one_journey_of_several_shows_what_is_still_held(airport, client):
    client.force_login(make_user(airport, "admin"))
    journeys = [make_passenger(airport, "Ada Example") for _ in range(2)]
    for journey in journeys:
        passengers.cancel_passenger(airport, journey)

    page = client.post(reverse("erase", args=[airport.code, journeys[0].pk])).text

    assert "More is held under this name" in page
    assert reverse("erase", args=[airport.code, journeys[1].pk]) in page
