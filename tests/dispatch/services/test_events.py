from datetime import UTC, datetime

import pytest

from airports.transactions import publisher
from dispatch.models import Event, Passenger
from dispatch.privacy.erasure import erase_passenger
from dispatch.rules import facts
from dispatch.services import passengers
from dispatch.services.events import EventsRecorded, new_event, record, record_all
from tests.factories import job_of, make_passenger, make_user

NOON = datetime(2026, 6, 1, 12, tzinfo=UTC)


def test_every_kind_has_its_type():
    assert list(facts.TYPES) == Event.Kind.values


@pytest.mark.parametrize(
    ("fact", "stored"),
    [
        (facts.Arrived(), {}),
        (facts.TapRefused(step="accept", why="job_lost"), {"step": "accept", "why": "job_lost"}),
        (facts.Located(place=3, radio=True), {"place": 3, "radio": True}),
        (facts.Withdrawn(why="relieved"), {"why": "relieved"}),
        (facts.BreakStarted(until=NOON), {"until": "2026-06-01T12:00:00Z"}),
        (facts.Changed(why="flight", changes={}), {"why": "flight", "changes": {}}),
        (facts.Changed(why="list", details=["seat"]), {"why": "list", "details": ["seat"]}),
        (
            facts.Corrected(changes={"due_at": [None, NOON]}),
            {"changes": {"due_at": [None, "2026-06-01T12:00:00Z"]}},
        ),
    ],
)
def test_the_given_fields_are_stored_and_read_back(airport, fact, stored):
    record(fact, about=airport)

    event = airport.events.get()
    assert (event.kind, event.data, type(event.fact)) == (fact.kind, stored, type(fact))
    assert vars(fact).items() <= vars(event.fact).items()


def test_a_missing_field_reads_as_empty_and_an_unknown_one_is_ignored():
    assert vars(facts.Corrected.read({"mood": "good"})) == {"changes": {}}
    assert vars(facts.Withdrawn.read({})) == {"why": "", "was": None}


def test_release_1s_way_to_record_still_works(airport):
    job = job_of(make_passenger(airport))

    record(Event.Kind.CANCELLED, job=job, at=NOON, why="staff", ticket=7)

    event = job.events.last()
    assert (event.kind, event.at, event.data) == ("cancelled", NOON, {"why": "staff", "ticket": 7})


def test_an_event_needs_a_subject():
    with pytest.raises(TypeError, match="Give the event"):
        new_event(facts.Erased())


def test_a_passenger_with_no_job_has_events(airport):
    passenger = Passenger.objects.create(airport=airport, name="Pat Example", notified_at=NOON)
    admin = make_user(airport, "admin")

    passengers.replace_link(airport, passenger, by=admin)
    passengers.cancel_passenger(airport, passenger, by=admin)
    erase_passenger(airport, passenger, by=admin)

    assert list(airport.events.values_list("kind", "passenger", "job", "data")) == [
        ("link_replaced", passenger.pk, None, {}),
        ("erased", passenger.pk, None, {}),
    ]


def test_a_bulk_write_is_published_once(airport, monkeypatch, django_capture_on_commit_callbacks):
    heard = []
    monkeypatch.setitem(publisher._listeners, EventsRecorded, [heard.append])

    with django_capture_on_commit_callbacks(execute=True):
        record_all(new_event(facts.Erased(), about=airport) for _ in range(3))
        record_all([])

    assert [len(notice.events) for notice in heard] == [3]
