import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from airports.files import Reading, importers, limits, run
from airports.models import Upload
from airports.tasks import erase_abandoned_uploads
from tests.apron import add_kind
from tests.factories import make_user

IMPORT = "/airports/TST/import"


@pytest.fixture
def upload(airport, client):
    client.force_login(make_user(airport, "admin"))

    def upload(kind, content):
        return client.post(f"{IMPORT}/{kind}/", {"file": SimpleUploadedFile("f.csv", content)})

    return upload


def press(client, page, button="update", **changes):
    shown = {field.name: field.value() for field in client.get(page).context["form"]}
    return client.post(page, shown | changes | {button: ""}, follow=True)


def test_a_corrected_column_is_remembered_for_the_next_file(airport, client, upload):
    page = upload("escorts", b"Kuka,Osaa\nAda Example,transfer\n").url
    assert "No column was recognised" in client.get(page).text

    press(client, page, **{"column-name": "Kuka", "column-skills": "Osaa"})
    assert "Escorts: 1 added." in press(client, page, "confirm").text
    press(client, upload("escorts", b"OSAA;kuka\nbuggy;Bo Example\n").url, "confirm")

    assert [e.skills for e in airport.escorts.all()] == [["transfer"], ["buggy"]]
    assert not Upload.objects.exists()


def test_a_change_is_shown_before_it_can_be_confirmed(airport, client, upload):
    page = upload("shifts", b"Name,Date,Start,End\nAda Example,01/02/2027,6,14\n").url
    assert "Confirm import" not in client.get(page).text

    shown = press(client, page, "confirm", **{"answer-date_order": "dmy"})

    assert "Mon 01 Feb 2027, 06:00" in shown.text
    assert not airport.shifts.exists()


def test_what_a_file_says_stays_text(client, upload):
    page = upload("shifts", b"Name,2027-02-01,2027-02-02\n<b>Ada</b>,<i>E</i>,6-14\n").url
    text = client.get(page).text
    assert "&lt;b&gt;Ada" in text
    assert "<b>Ada" not in text
    assert "<i>E" not in text


def test_an_upload_is_its_owners_alone_and_is_erased_when_abandoned(
    airport, client, upload, advance
):
    page = upload("escorts", b"Name\nAda Example\n").url
    client.force_login(make_user(airport, "admin"))
    assert "Ada Example" not in client.get(page, follow=True).text

    for span, kept in ((59, True), (1, False)):
        advance(minutes=span)
        erase_abandoned_uploads()
        assert Upload.objects.exists() == kept


def test_a_file_past_the_limit_is_not_kept(upload):
    assert "limit of 20 MB" in upload("escorts", b"x" * (limits.MAX_BYTES + 1)).text
    assert not Upload.objects.exists()


def test_a_dispatcher_may_import_shifts_but_not_escorts(airport, client):
    client.force_login(make_user(airport, "dispatcher"))
    statuses = [client.get(f"{IMPORT}/{kind}/").status_code for kind in ("shifts", "escorts", "x")]
    assert statuses == [200, 403, 404]


@pytest.mark.parametrize("kind", sorted(importers()))
def test_each_kinds_template_is_a_file_that_it_reads(airport, client, upload, kind):
    add_kind(airport)
    reading = Reading(airport, client.get(f"{IMPORT}/{kind}/template/").content)
    run.preview(importers()[kind], reading)
    assert (reading.errors, bool(reading.rows)) == ([], True)
