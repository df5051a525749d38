"""Two people open one record, and save one after the other."""

from datetime import time

import pytest
from django.urls import reverse

from dispatch.intake.services import flights
from dispatch.models import ShiftTemplate
from tests.factories import make_escort, make_flight, make_shift, make_user, minutes
from tests.forms import form_on

CHANGED = "was changed after you opened it"
# For each page: a field with two people's values, and another field with a value.
EDITS = {
    "shift": ("end", "21:00", "22:00", "start", "11:00"),
    "escort": ("name", "Ada Example", "Bo Example", "staff_number", "7"),
    "template": ("end", "15:00", "16:00", "code", "F"),
    "flight": ("gate_text", "G3", "G4", "estimated_at", "2026-06-01T14:10"),
    "account": ("name", "Ada Example", "Bo Example", "role", "viewer"),
    "settings": ("name", "North", "South", "loaded_pace", "1.5"),
    "standard": ("prebooked_hours", "24", "48", "arriving_prebooked_1_minutes", "3"),
    "code": ("meaning", "One", "Two", "skills", "buggy"),
    "mailing": ("recipients", "a@example.org\r\nb@example.org", "c@example.org", "hour", "9"),
    "record": ("ends_at_1", "21:00:00", "22:00:00", "starts_at_1", "11:00:00"),
}


@pytest.fixture
def pages(airport, advance, client):
    client.force_login(make_user(airport, "admin"))
    shift = make_shift(make_escort(airport))
    template = ShiftTemplate.objects.create(airport=airport, code="E", start=time(6), end=time(14))
    paths = {
        "shift": f"roster/shifts/{shift.pk}",
        "escort": f"roster/escorts/{shift.escort_id}",
        "template": f"roster/templates/{template.pk}",
        "flight": f"flights/{make_flight(airport).pk}",
        "account": f"setup/accounts/{make_user(airport, 'agent').memberships.get().pk}",
        "settings": "setup/settings",
        "standard": "setup/standard",
        "code": f"setup/codes/{airport.service_codes.get(code='WCHR').pk}",
        "mailing": "reports/e-mail",
    }
    record = {"record": f"/admin/dispatch/shift/{shift.pk}/change/"}
    return {name: f"/airports/TST/{path}/" for name, path in paths.items()} | record


@pytest.fixture(params=EDITS)
def edit(request, pages, client):
    url, (field, *values) = pages[request.param], EDITS[request.param]
    opened = form_on(client.get(url), field)

    def save(form, **typed):
        return client.post(url, form | {"action": "save"} | typed)

    return opened, save, lambda: form_on(client.get(url), field), field, *values


def test_the_second_to_change_a_field_is_told_and_keeps_what_they_typed(edit):
    opened, save, stored, field, first, second, *_ = edit
    assert save(opened, **{field: first}).status_code == 302

    page = save(opened, **{field: second})

    assert CHANGED in page.text
    assert (stored()[field], form_on(page, field)[field]) == ([first], [second])
    assert save(form_on(page, field)).status_code == 302
    assert stored()[field] == [second]


def test_a_change_to_another_field_is_not_undone(edit):
    opened, save, stored, field, first, _, other, value = edit
    save(opened, **{other: value})

    page = save(opened, **{field: first})
    if page.status_code == 200:
        save(form_on(page, field))

    assert (stored()[field], stored()[other]) == ([first], [value])


def test_a_form_sent_twice_or_by_a_program_is_saved(edit):
    opened, save, stored, field, first, second, *_ = edit
    assert [save(opened, **{field: first}).status_code for _ in range(2)] == [302, 302]
    del opened["seen"]
    assert save(opened, **{field: second}).status_code == 302
    assert stored()[field] == [second]


@pytest.mark.parametrize("seen", ["[", "[]", '{"name": 1}', "[" * 100_000], ids=range(4))
def test_a_damaged_check_saves_nothing(airport, pages, client, seen):
    form = form_on(client.get(pages["settings"]), "name") | {"name": "North", "seen": seen}
    assert CHANGED in client.post(pages["settings"], form).text


def test_a_feeds_news_in_another_field_does_not_hold_a_flight_back(airport, pages, client):
    opened = form_on(client.get(pages["flight"]), "number")
    flights.change(airport.flights.get(), estimated_at=minutes(100))

    assert client.post(pages["flight"], opened | {"gate_text": "G4"}).status_code == 302
    assert airport.flights.values_list("gate_text", "estimated_at").get() == ("G4", minutes(100))


def test_a_break_that_someone_else_added_is_named_and_kept(airport, pages, client):
    opened = form_on(client.get(pages["shift"]), "day")
    client.post(pages["shift"], opened | {"break-0-minutes": 30})

    page = client.post(pages["shift"], opened | {"end": "21:00"})
    client.post(pages["shift"], form_on(page, "day"))

    assert "Break 1, minutes is now “30”." in page.text
    assert airport.shifts.values_list("ends_at", "breaks__seconds").get() == (minutes(540), 1800)


@pytest.mark.parametrize("where", ["settings", "records"])
def test_a_time_zone_that_moves_shifts_is_asked_about_first(airport, pages, client, where):
    url = pages.get(where) or reverse("admin:airports_airport_change", args=[airport.pk])
    page = client.post(url, form_on(client.get(url), "name") | {"timezone": "Europe/Oslo"})
    airport.refresh_from_db()
    assert ("12:00 becomes 14:00" in page.text, airport.timezone) == (True, "UTC")

    client.post(url, form_on(page, "name"))

    airport.refresh_from_db()
    assert airport.timezone == "Europe/Oslo"
