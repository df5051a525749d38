from datetime import UTC, datetime
from pathlib import Path

import pytest

from airports import clock
from airports.files import importers
from tests import factories
from tests.dispatch.intake.feeding import feed, import_file, listing, utc

SAMPLES = Path(__file__).parents[4] / "shared" / "samples" / "messages"
with_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the sample messages are absent")


def test_a_file_in_any_encoding_is_applied_once_and_its_faults_are_kept(airport):
    feed(airport)
    content = (listing("1MÜLLER/JOMR .R/WCHR") + "\nhello\n").encode("utf-16")
    reading, outcome = import_file(airport, "messages", content)
    assert [(row["line"], row["name"]) for row in reading.rows] == [(4, "MÜLLER/JOMR")]
    assert [warning.line for warning in reading.warnings] == [7]
    assert (outcome.created, outcome.notes) == (2, ["1 message is in the inbox."])
    assert import_file(airport, "messages", content)[1].unchanged == 2
    assert airport.jobs.count() == 1


def test_the_template_imports(airport):
    feed(airport)
    import_file(airport, "messages", importers()["messages"].template(airport)[1])
    assert airport.jobs.count() == 1


def test_a_file_past_the_limit_is_refused_whole(airport):
    reading, _outcome = import_file(airport, "messages", "MVT\n" * 2001)
    assert ("at most 2,000" in reading.errors[0].cause, airport.messages.count()) == (True, 0)


@with_samples
@pytest.mark.parametrize(
    ("name", "code", "day", "best_time"),
    [
        ("mvt_01_departure", "CDG", 21, (11, 0)),
        ("mvt_01_departure", "FRA", 21, (15, 0)),
        ("mvt_02_departure_six_digit", "CDG", 21, (11, 0)),
        ("mvt_03_arrival", "FRA", 22, (15, 20)),
        ("mvt_04_delay", "CDG", 22, (11, 25)),
        ("mvt_04_delay", "FRA", 22, (15, 15)),
        ("mvt_05_next_info", "CDG", 22, (10, 45)),
        ("mvt_09_revised_eta", "FRA", 22, (15, 25)),
        ("mvt_11_correction", "CDG", 21, (11, 2)),
    ],
)
def test_the_published_movements_set_the_right_time(db, advance, name, code, day, best_time):
    airport = factories.make_airport(code, timezone="Europe/Paris")
    direction, time = ("departure", (10, 45)) if code == "CDG" else ("arrival", (14, 50))
    flights = {d: feed(airport, "SD200", direction, utc(d, *time)) for d in (21, 22)}
    with clock.fixed_at(utc(day, 11)):
        import_file(airport, "messages", (SAMPLES / f"{name}.txt").read_bytes())
    message = airport.messages.get()
    assert (message.state, message.flight) == ("applied", flights[day])
    assert message.flight.best_time == utc(day, *best_time)


@with_samples
@pytest.mark.parametrize(
    ("name", "code", "expected"),
    [
        (
            "psm_01_rp1715_published_example",
            "GVA",
            ["DEAF", "MAAS", "WCHR", "BLND DEAF MAAS", "BLND DEAF MAAS"],
        ),
        ("psm_01_rp1715_published_example", "ATH", ["MAAS MEDA STCR", "BLND", "BLND MAAS"]),
        ("psm_03_nil", "GVA", []),
    ],
)
def test_the_published_psms_give_each_stop_its_own_passengers(db, name, code, expected):
    airport = factories.make_airport(code, timezone="Europe/Zurich")
    with clock.fixed_at(datetime(2026, 11, 27, 18, tzinfo=UTC)):
        feed(airport, "AF556", at=utc(27, 20, month=11))
        for number in ("SR1234", "SQ1234"):
            feed(airport, number, "departure", utc(28, 8, month=11))
        import_file(airport, "messages", (SAMPLES / f"{name}.txt").read_bytes())
    assert airport.messages.get().state == "applied"
    assert [" ".join(passenger.codes) for passenger in airport.passengers.all()] == expected
    assert airport.jobs.filter(kind="connection").count() == bool(expected)
