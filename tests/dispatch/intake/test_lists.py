"""PAL, CAL and PSM messages, from their text to passengers and jobs."""

import hashlib

import pytest

from dispatch.intake.services import flights, messages
from dispatch.models import Message, Passenger
from dispatch.services import passengers
from tests import factories
from tests.dispatch.intake.feeding import feed, listing, send, utc

JANE = "1DOE/JANEMRS .L/ABC123 .R/WCHR HK1"
ADA = "1EXAMPLE/ADAMS .R/BLND HK1"
ONWARD = ".O/XX456Y01LHREDI1700HK"


@pytest.fixture
def arrival(airport):
    return feed(airport, gate_text="G1", other_airport="LIS")


def add_departure(airport):
    return feed(airport, "XX456", "departure", utc(1, 16), gate_text="G4")


def departing(*lines, **options):
    return listing(*lines, flight="XX456/01JUN LHR", to="EDI", **options)


def active(airport):
    return {p.name: p.codes for p in airport.passengers.filter(state=Passenger.State.ACTIVE)}


def test_a_pal_makes_a_job_at_the_gate_for_each_passenger(airport, arrival):
    message = send(airport, listing(JANE + " SLOW WALKER .R/VGML HK1", ADA))
    assert (message.state, message.flight, message.passengers.count()) == ("applied", arrival, 2)
    jane = airport.passengers.get(booking_reference="ABC123")
    assert (jane.codes, jane.notes, jane.source) == (["WCHR"], "WCHR: SLOW WALKER", "message")
    job = jane.jobs.get()
    assert (job.kind, job.origin.code, job.ready_at) == ("arrival", "G1", utc(1, 14))


def test_a_cal_adds_changes_and_deletes(airport, arrival):
    changed = JANE.replace("WCHR HK1", "WCHC HK1 TWO TO LIFT")
    cal = listing("DEL", ADA, "ADD", "1SAMPLE/BOMR .R/DEAF", "CHG", changed, kind="CAL")
    send(airport, listing(JANE + " SLOW", ADA), cal)
    assert active(airport) == {"DOE/JANEMRS": ["WCHC"], "SAMPLE/BOMR": ["DEAF"]}
    job = airport.jobs.open().get(passenger__booking_reference="ABC123")
    assert (job.escorts_needed, job.passenger.notes) == (2, "WCHC: TWO TO LIFT")


def test_a_passenger_named_at_the_desk_in_a_pal_a_cal_and_a_psm_is_one(airport, arrival):
    passengers.request_help(airport, name="Jane Doe", codes=["DEAF"], notes="Ring", inbound=arrival)
    send(
        airport,
        listing(JANE),
        listing("CHG", JANE.replace("WCHR", "WCHS"), kind="CAL"),
        listing("1DOE/JANE 12A", " WCHS", " LANG FRENCH", "1SAMPLE/BOMR 1A", " VIP", kind="PSM"),
    )
    jane = airport.passengers.get()
    assert (jane.name, jane.codes, jane.seat) == ("Jane Doe", ["DEAF", "WCHS"], "12A")
    assert (jane.notes, jane.jobs.count()) == ("Ring\nLANG: FRENCH", 1)


def test_a_name_that_staff_wrote_surname_first_is_the_same_passenger(airport, arrival):
    passengers.request_help(airport, name="DOE Jane", inbound=arrival)
    send(airport, listing(JANE))
    assert active(airport) == {"DOE Jane": ["WCHR"]}


def test_a_psm_for_a_flight_from_here_sends_nobody_after_it(airport):
    add_departure(airport)
    message = send(airport, departing("1DOE/JANEMRS 1A", " WCHR", kind="PSM"))
    assert (message.state, active(airport)) == ("applied", {})


def test_a_repeat_changes_nothing_even_after_later_changes(airport, arrival):
    pal = listing(JANE, ADA, sent="310900")
    message = send(airport, pal, listing("DEL", ADA, kind="CAL"), pal, listing(JANE, ADA).lower())
    assert (message.repeats, airport.messages.count(), list(active(airport))) == (
        2,
        2,
        ["DOE/JANEMRS"],
    )


def test_an_older_list_that_comes_late_only_moves_the_first_notice(airport, arrival):
    send(airport, listing(JANE, sent="010900"))
    assert not airport.jobs.get().prebooked
    send(airport, listing(JANE.replace("WCHR", "WCHC"), ADA, sent="300900"))
    assert active(airport) == {"DOE/JANEMRS": ["WCHR"]}
    assert airport.passengers.get().notified_at == utc(30, 9, month=5)
    assert airport.jobs.get().prebooked


def test_a_cal_before_its_pal_leaves_the_inbox_when_the_pal_comes(airport, arrival):
    assert send(airport, listing("DEL", ADA, kind="CAL")).state == "problem"
    send(airport, listing(JANE, ADA))
    assert list(active(airport)) == ["DOE/JANEMRS"]
    assert not airport.messages.in_inbox().exists()


def test_a_list_in_parts_replaces_the_old_one_once_it_is_whole(airport, arrival):
    send(airport, listing(JANE, "1GONE/GUYMR .R/WCHR"))
    assert send(airport, listing(JANE, part=2)).state == "waiting"
    assert len(active(airport)) == 2
    send(airport, listing(ADA, end="ENDPART1"))
    assert set(active(airport)) == {"DOE/JANEMRS", "EXAMPLE/ADAMS"}
    assert not airport.messages.in_inbox().exists()


def test_a_replacement_never_cancels_a_passenger_whom_staff_entered(airport, arrival):
    passengers.request_help(airport, name="Jane Doe", inbound=arrival)
    passengers.request_help(airport, name="Bo Sample", inbound=arrival)
    message = send(airport, listing(JANE, ADA), listing("NIL"))
    assert set(active(airport)) == {"Jane Doe", "Bo Sample"}
    assert "staff entered them" in message.problems[0]["cause"]


def test_a_replacement_never_cancels_a_listed_passenger_whom_staff_have_edited(airport, arrival):
    agent = factories.make_user(airport, "agent")
    send(airport, listing(JANE, ADA))
    flights.change(arrival, agent, gate_text="G2")
    passengers.change_passenger(airport, airport.passengers.first(), by=agent, notes="Rang us")
    send(airport, listing("NIL"))
    assert list(active(airport)) == ["DOE/JANEMRS"]


def test_a_passenger_who_comes_back_on_the_list_is_the_same_passenger(airport, arrival):
    send(airport, listing(JANE), listing("DEL", JANE, kind="CAL"), listing("ADD", JANE, kind="CAL"))
    assert (airport.passengers.get().state, airport.jobs.open().count()) == ("active", 1)


def test_what_staff_changed_stands_when_the_list_changes_for_somebody_else(airport, arrival):
    send(airport, listing(JANE, ADA))
    jane, ada = airport.passengers.all()
    passengers.change_passenger(airport, jane, name="Jayne Doe", codes=["WCHC"])
    passengers.cancel_passenger(airport, ada)
    send(airport, listing(JANE, ADA, "1SAMPLE/BOMR .R/DEAF"))
    assert active(airport) == {"Jayne Doe": ["WCHC"], "SAMPLE/BOMR": ["DEAF"]}


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(("onward", "inbound"), [(ONWARD, ""), ("", ".I/XX123Y01LIS")])
def test_the_lists_of_both_flights_make_one_connection(airport, arrival, step, onward, inbound):
    departure = add_departure(airport)
    send(airport, *[listing(f"{JANE} {onward}"), departing(f"{JANE} {inbound}")][::step])
    job = airport.jobs.open().get()
    assert (job.kind, job.origin.code, job.destination.code) == ("connection", "G1", "G4")
    assert (job.passenger.inbound, job.passenger.outbound) == (arrival, departure)


def test_two_passengers_become_one_when_a_cal_shows_that_they_connect(airport, arrival):
    add_departure(airport)
    send(airport, listing(JANE), departing(JANE + " .R/DEAF"))
    send(airport, listing("CHG", f"{JANE} {ONWARD}", kind="CAL"))
    assert airport.jobs.open().get().kind == "connection"
    assert active(airport) == {"DOE/JANEMRS": ["WCHR", "DEAF"]}


def test_a_passenger_taken_off_the_onward_flight_is_still_met(airport, arrival):
    add_departure(airport)
    send(airport, listing(f"{JANE} {ONWARD}"), departing(JANE), departing("NIL"))
    assert airport.jobs.open().get().kind == "arrival"


def test_a_passenger_is_met_while_the_onward_flight_is_unknown_and_connects_later(airport, arrival):
    message = send(airport, listing(JANE, ONWARD))
    assert (message.state, message.problems[0]["line"]) == ("waiting", 5)
    assert airport.jobs.get().kind == "arrival"
    add_departure(airport)
    assert airport.jobs.open().get().kind == "connection"
    assert not airport.messages.in_inbox().exists()


def test_a_list_before_its_flight_attaches_with_its_own_time_of_notice(airport, advance):
    feed(airport, at=utc(2, 14))
    message = send(airport, listing(JANE, flight="XX0123/03JUN LIS"))
    assert (message.state, active(airport)) == ("waiting", {})
    advance(hours=40)
    flight = feed(airport, "YY1", partners=["XX123"], at=utc(3, 14))
    job = airport.jobs.get()
    assert (job.flight, job.passenger.notified_at, job.prebooked) == (flight, utc(1, 12), True)


def test_an_overnight_flight_is_found_by_the_day_that_it_left(airport):
    _today, tomorrow = (feed(airport, at=utc(day, 6)) for day in (1, 2))
    assert send(airport, listing(JANE, flight="XX123/01JUN JFK")).flight == tomorrow


def test_a_flight_that_leaves_about_midnight_is_left_for_staff_to_choose(airport):
    first, _second = (feed(airport, at=utc(day, 11, 25)) for day in (2, 3))
    message = send(airport, listing(JANE, flight="XX123/02JUN JFK"))
    assert "Choose the flight" in message.problems[0]["cause"]
    assert messages.retry(message, flight=first).state == "applied"
    assert airport.jobs.get().flight == first


def test_the_year_is_the_nearest_one(airport, advance):
    advance(days=213)
    feed(airport, at=utc(1, 14, month=1))
    assert send(airport, listing(JANE, flight="XX123/01JAN LIS")).state == "waiting"
    coming = feed(airport, at=utc(1, 14, month=1).replace(year=2027))
    assert airport.jobs.get().flight == coming


def test_only_those_who_leave_the_flight_here_are_met(airport, arrival):
    send(airport, listing(JANE, "-EDI Y", ADA))
    assert list(active(airport)) == ["DOE/JANEMRS"]
    assert "neither from nor to LHR" in send(airport, listing(ADA, to="EDI")).problems[0]["cause"]


def test_staff_mend_a_bad_line_and_retry(airport, arrival):
    text = listing(ADA, "DOE JANE .R/WCHR")
    message = send(airport, text)
    assert (message.state, message.problems[0]["line"], len(active(airport))) == ("problem", 5, 1)
    assert "DOE JANE" not in str(message.problems)
    agent = factories.make_user(airport, "agent")
    messages.retry(message, agent, text=text.replace("DOE JANE", "1DOE/JANEMRS"))
    assert (message.state, message.handled_by, len(active(airport))) == ("applied", agent, 2)
    assert send(airport, text) == message


def test_a_list_corrected_to_another_flight_takes_its_passengers_along(airport, arrival):
    other = feed(airport, "XX124", at=utc(1, 15))
    messages.retry(send(airport, listing(JANE)), text=listing(JANE, flight="XX124/01JUN LIS"))
    assert airport.jobs.open().get().flight == other


def test_a_dismissed_message_stays_out_of_the_inbox(airport, arrival):
    messages.dismiss(send(airport, listing(ADA, "???")))
    send(airport, listing("ADD", JANE, kind="CAL"))
    assert (airport.messages.in_inbox().count(), len(active(airport))) == (0, 2)


def test_erasing_a_message_cancels_nobody(airport, arrival):
    send(airport, listing(JANE))
    Message.objects.update(text="")
    send(airport, listing("ADD", ADA, kind="CAL"))
    assert len(active(airport)) == 2


def test_a_list_at_an_airport_with_no_layout_is_kept(airport):
    airport.corridors.all().delete()
    airport.places.all().delete()
    feed(airport)
    message = send(airport, listing(JANE))
    assert (message.state, airport.passengers.count()) == ("problem", 0)
    assert "layout" in message.problems[0]["cause"]


def test_a_middle_name_in_one_source_is_asked_about_once_and_never_guessed(airport, arrival):
    passengers.request_help(airport, name="Jane Marie Doe", inbound=arrival)
    pal = send(airport, listing(JANE))
    assert (pal.state, len(active(airport))) == ("problem", 2)
    assert "differ only in the middle" in pal.problems[0]["cause"]

    messages.dismiss(pal)
    send(airport, listing("CHG", JANE.replace("WCHR", "WCHS"), kind="CAL"))
    assert not airport.messages.in_inbox().exists()


def test_two_like_names_in_one_list_are_two_people(airport, arrival):
    assert send(airport, listing(JANE, JANE.replace("JANE", "JANEMARIE"))).state == "applied"


MICHAEL = "1COHEN/MICHAEL .L/ABC123 .R/WCHR"
MICHAL = "1COHEN/MICHAL .L/ABC123 .R/BLND"


@pytest.mark.parametrize("step", [1, -1])
def test_michael_and_michal_are_two_whichever_list_comes_first(airport, arrival, step):
    send(airport, *[listing(MICHAEL), listing("1COHEN/MICHAL 1A", " BLND", kind="PSM")][::step])
    assert active(airport) == {"COHEN/MICHAEL": ["WCHR"], "COHEN/MICHAL": ["BLND"]}
    assert "similar names" in airport.messages.in_inbox().get().problems[0]["cause"]


def test_deleting_michal_leaves_michael_on_the_list(airport, arrival):
    send(airport, listing(MICHAEL), listing("DEL", MICHAL, kind="CAL"))
    assert list(active(airport)) == ["COHEN/MICHAEL"]


def test_a_late_list_in_another_order_leaves_namesakes_their_own_records(airport, arrival):
    send(airport, listing(MICHAEL, MICHAL, sent="010900"), listing(MICHAL, MICHAEL, sent="310900"))
    assert active(airport) == {"COHEN/MICHAEL": ["WCHR"], "COHEN/MICHAL": ["BLND"]}


def test_listings_keep_the_digests_that_release_1_stored(airport, arrival):
    send(airport, listing(MICHAEL, MICHAL, JANE))
    stored = [("MICHALCOHEN", 0), ("MICHALCOHEN", 1), ("JANEDO", 0)]
    assert [passenger.listings.get().person for passenger in airport.passengers.all()] == [
        hashlib.sha256(repr(person).encode()).hexdigest() for person in stored
    ]


def test_a_question_about_another_flight_ends_when_that_list_drops_them(airport, arrival):
    feed(airport, "XX124", at=utc(1, 15))
    asked = send(airport, listing(JANE), listing(JANE, flight="XX124/01JUN LIS"))
    assert "not on the same flight" in asked.problems[0]["cause"]
    send(airport, listing("DEL", JANE, kind="CAL"))
    assert not airport.messages.in_inbox().exists()


def test_a_list_brings_nobody_back_to_a_flight_that_has_left(airport, advance):
    add_departure(airport)
    send(airport, departing(JANE), departing("DEL", JANE, kind="CAL"))
    advance(hours=6)
    assert send(airport, departing("ADD", JANE, kind="CAL")).state == "applied"
    assert not active(airport)
