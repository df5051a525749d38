from datetime import timedelta

import pytest

from airports import clock
from airports.queries.terminal import terminal_of
from dispatch.models import Event
from dispatch.queries.event_wording import sentences
from tests.factories import make_user, place


def read(airport, kind, data, **fields):
    event = Event(**{"kind": kind, "data": data, "at": clock.now()} | fields)
    terminal = terminal_of(airport)
    return event.title, sentences(event, terminal)


def test_every_kind_reads_by_its_label_with_no_data_or_with_unknown_data(airport):
    unknown = {"why": "new", "step": "new", "alert": "new", "priority": 99, "mood": "good"}
    for kind in Event.Kind:
        for data in ({}, unknown):
            assert read(airport, kind.value, data) == (kind.label, [])


def test_an_unknown_kind_reads_by_its_code(airport):
    assert read(airport, "buggy_charged", {"changes": 3}) == ("Buggy charged", [])


@pytest.mark.parametrize(
    ("kind", "data", "sentence"),
    [
        ("declined", {"why": "unable"}, "“I cannot do this one safely”"),
        ("withdrawn", {"why": "unable"}, "The escort could not go on."),
        ("cancelled", {"why": "list"}, "From an airline’s list."),
        ("tap_refused", {"step": "picked-up", "why": "job_lost"}, "Picked up."),
        ("alert_raised", {"alert": "escort_help"}, "Escort calls for help."),
        (
            "changed",
            {"changes": {"due_at": ["2026-06-02T00:18:00Z", None]}},
            "The job no longer has to end by 00:18 tomorrow.",
        ),
        ("priority_set", {"priority": 0}, "Normal."),
        ("changed", {"why": "staff", "details": ["codes"]}, "The request was changed."),
    ],
)
def test_a_code_becomes_a_sentence(airport, advance, kind, data, sentence):
    assert read(airport, kind, data)[1] == [sentence]


def test_a_change_names_times_and_places_but_no_need(airport, advance):
    changes = {
        "destination": [place(airport, "G1").pk, place(airport, "G2").pk],
        "due_at": [None, "2026-06-01T14:00:00Z"],
        "skills": [[], ["lift"]],
    }
    actor, at = make_user(airport, "dispatcher", "dee"), clock.now() - timedelta(minutes=5)

    assert read(airport, "changed", {"changes": changes}, actor=actor, at=at) == (
        "Changed",
        ["Take to: G1 → G2.", "Flight: – → 14:00.", "By dee.", "Received at 12:00."],
    )
