from datetime import UTC, date, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from dispatch.roster.week import Week
from tests.dispatch.roster.importers.rosters import rostered
from tests.factories import make_airport, make_escort, make_shift, make_user

ROSTER = "/airports/TST/roster/"
BREAKS = {"break-TOTAL_FORMS": 1, "break-INITIAL_FORMS": 0}


@pytest.fixture
def airport(db, advance, client):
    airport = make_airport(timezone="Europe/London")
    client.force_login(make_user(airport, "admin"))
    return airport


def test_a_night_shift_and_its_break_run_into_the_next_day(airport, client):
    fields = {"escort": make_escort(airport, "Ada").pk, "day": "2026-06-02", **BREAKS}
    fields |= {"start": "22:00", "end": "06:00", "break-0-minutes": 30, "break-0-earliest": "01:00"}

    response = client.post(f"{ROSTER}shifts/new/", fields)

    assert response.url == f"{ROSTER}?week=2026-06-02"
    assert rostered(airport) == ["Ada 06-02 22:00 to 06-03 06:00"]
    assert airport.shifts.get().breaks.get().latest == datetime(2026, 6, 3, tzinfo=UTC)


def test_saving_a_shift_in_the_repeated_hour_does_not_move_it(airport, client):
    start, end = datetime(2026, 10, 25, 1, 30, tzinfo=UTC), datetime(2026, 10, 25, 9, tzinfo=UTC)
    shift = airport.shifts.create(starts_at=start, ends_at=end)
    fields = {"day": "2026-10-25", "start": "01:30", "end": "09:00", "wanted_skills": "Buggy"}

    client.post(f"{ROSTER}shifts/{shift.pk}/", fields | BREAKS)

    shift.refresh_from_db()
    assert (shift.starts_at, shift.wanted_skills) == (start, ["buggy"])


def test_an_overlap_is_saved_with_a_warning_and_marked_across_the_weeks_edge(airport, client):
    fields = {"escort": make_escort(airport).pk, **BREAKS}
    client.post(
        f"{ROSTER}shifts/new/", fields | {"day": "2026-06-07", "start": "22:00", "end": "06:00"}
    )
    late = fields | {"day": "2026-06-08", "start": "05:00", "end": "13:00"}

    page = client.post(f"{ROSTER}shifts/new/", late, follow=True)

    assert "It overlaps another shift" in page.text
    assert [Week(airport, date(2026, 6, day)).overlap_count() for day in (7, 8)] == [1, 1]


def test_another_airports_escort_cannot_be_rostered(airport, client):
    outsider = make_escort(make_airport("OTH"))
    fields = {"escort": outsider.pk, "day": "2026-06-02", "start": "06:00", "end": "14:00"}
    assert "valid choice" in client.post(f"{ROSTER}shifts/new/", fields | BREAKS).text
    assert client.get(f"{ROSTER}shifts/{make_shift(outsider).pk}/").status_code == 404


def test_the_week_takes_as_many_queries_for_ten_escorts_as_for_one(airport, client):
    client.get(ROSTER)  # The first page loads the layout, which is then cached.
    counts = []
    for more in (1, 9):
        for _ in range(more):
            make_shift(make_escort(airport))
        with CaptureQueriesContext(connection) as queries:
            client.get(ROSTER)
        counts.append(len(queries))
    assert counts[0] == counts[1]


@pytest.mark.parametrize("query", ["week=0001-01-01", "week=soon&page=x&template=x", "search=%00"])
def test_a_mistyped_address_shows_this_week(airport, client, query):
    assert "1 Jun – 7 Jun 2026" in client.get(f"{ROSTER}?{query}").text


def test_a_template_code_is_used_once_whatever_its_case(airport, client):
    client.post(
        f"{ROSTER}templates/", {"code": "E", "start": "06:00", "end": "14:00", "break_minutes": 0}
    )
    assert "already" in client.post(f"{ROSTER}templates/", {"code": "e", "break_minutes": 0}).text


def test_an_escort_is_added_with_ticked_and_typed_skills(airport, client):
    fields = {
        "name": "Ada Example",
        "staff_number": "7",
        "skills": "transfer",
        "other_skills": "BSL",
    }
    client.post(f"{ROSTER}escorts/new/", fields)
    assert airport.escorts.get(active=True).skills == ["bsl", "transfer"]
    assert "Ada Example has this staff number" in client.post(f"{ROSTER}escorts/new/", fields).text


def test_sign_in_links_go_only_to_escorts_without_a_password(airport, client):
    make_escort(airport, "Has One")
    for _ in range(2):
        make_escort(airport, "Zoë Example", account=False)

    cards = client.post(f"{ROSTER}escorts/invite/").context["cards"]

    assert sorted(card["user"].username for card in cards) == ["zoe.example", "zoe.example2"]


@pytest.mark.parametrize(
    ("retired", "lacks"),
    [
        ([], []),
        (["baggage"], []),
        (["desk"], ["meet departing"]),
        (["desk", "baggage"], ["meet departing", "leave arriving"]),
        (["gate"], ["Gates."]),
    ],
)
def test_the_guide_says_what_a_layout_lacks_and_ticks_only_a_whole_one(
    airport, client, retired, lacks
):
    airport.places.filter(kind__in=retired).update(retired=True)

    page = client.get("/airports/TST/setup/").text

    layout = next(step for step in page.split("<li") if "<h2>Layout</h2>" in step)
    assert [it for it in ("Gates.", "meet departing", "leave arriving") if it in layout] == lacks
    assert layout.startswith(' aria-current="step"' if lacks else ' class="done"')
